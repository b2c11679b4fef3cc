"""How soon, and in how much memory, a file past the limits is refused."""

import resource
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TESTS = Path(__file__).parents[2] / "tests/reading/test_workbooks.py"
CAP = 2 * 10**9


def save(folder: str) -> None:
    for name, content in runpy.run_path(str(TESTS))["too_large"](10**6).items():
        Path(folder, name).write_bytes(content)


def refuse(path: str) -> None:
    """Print the processor time and peak memory, with the workbook's opener added."""
    from modalclust import read_sample

    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    start = time.process_time()
    try:
        read_sample(path)
    except ValueError as error:
        assert "larger than the limit" in str(error), error
        own, opener = map(
            resource.getrusage, [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN]
        )
        seconds = time.process_time() - start + opener.ru_utime + opener.ru_stime
        print(seconds, (own.ru_maxrss + opener.ru_maxrss) * 1024 / 1e6)


def apart(task: str, path: str | Path) -> str:
    """Run a task in a new process, since a process passes on its peak memory."""
    return subprocess.check_output([sys.executable, __file__, task, path], text=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        {"save": save, "refuse": refuse}[sys.argv[1]](sys.argv[2])
    else:
        from harness import write

        rows = []
        with tempfile.TemporaryDirectory() as folder:
            apart("save", folder)
            for path in sorted(Path(folder).iterdir()):
                seconds, memory = map(float, apart("refuse", path).split())
                rows.append({"file": path.name, "seconds": seconds, "MB": memory})
        write("files", rows)
