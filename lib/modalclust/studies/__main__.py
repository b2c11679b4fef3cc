"""Recompute the stored long runs: ``python -m modalclust.studies [names]``."""

import argparse
import sys
import time
from pathlib import Path

from ._store import RESULTS, find_run, long_runs


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m modalclust.studies",
        description="Recompute stored long runs. An interrupted run resumes.",
    )
    parser.add_argument("names", nargs="*", help="the runs (default: all)")
    parser.add_argument("--list", action="store_true", help="name the runs and stop")
    parser.add_argument("--jobs", type=int, default=-1, help="workers (default: all)")
    parser.add_argument("--quiet", action="store_true", help="no progress bars")
    parser.add_argument(
        "--folder",
        type=Path,
        default=RESULTS,
        help="where to write (default: over the results in the package)",
    )
    options = parser.parse_args(arguments)
    if options.list:
        print("\n".join(long_runs()))
        return
    if options.jobs == 0:
        parser.error("--jobs must not be 0.")
    try:
        runs = [find_run(name) for name in options.names or long_runs()]
    except ValueError as error:
        parser.error(str(error))

    for position, run in enumerate(runs):
        start = time.perf_counter()
        try:
            run.run(options.folder, n_jobs=options.jobs, progress=not options.quiet)
        except OSError as error:
            sys.exit(f"{error}. Name a folder that you can write to with --folder.")
        except KeyboardInterrupt:
            left = " ".join(later.name for later in runs[position:])
            sys.exit(f"Interrupted. To resume, run this again with the names: {left}")
        seconds = time.perf_counter() - start
        print(f"{options.folder / run.name}.csv written in {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    main()
