"""Time a task in a fresh process, and write results with the machine's description."""

import os
import platform
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

Task = Callable[[], object]


def measure(
    prepare: Callable[..., Task], *arguments: Any, repeats: int = 3
) -> dict[str, float]:
    """Return the median time of the task that `prepare` makes, and the peak memory.

    The memory includes Python, the data and any workers. `prepare` is not timed.
    """
    peak = 0
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        process = psutil.Process(pool.submit(os.getpid).result())
        running = pool.submit(_run, prepare, arguments, repeats)
        while not wait([running], timeout=1).done:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
        for worker in process.children(recursive=True):
            worker.terminate()  # joblib keeps idle workers for minutes
    seconds, own_peak = running.result()
    return {"seconds": seconds, "MB": max(peak, own_peak) / 1e6}


def _run(
    prepare: Callable[..., Task], arguments: tuple, repeats: int
) -> tuple[float, int]:
    task, times = prepare(*arguments), []
    for _ in range(repeats):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    unit = 1 if platform.system() == "Darwin" else 1024
    return float(np.median(times)), resource.getrusage(
        resource.RUSAGE_SELF
    ).ru_maxrss * unit


def write(name: str, rows: list[dict]) -> None:
    """Print the rows, and keep them beside this file for the benchmarks page."""
    table = pd.DataFrame(rows)
    print(table.to_string(index=False))
    machine = (
        f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )
    text = table.to_csv(index=False, float_format="%.4g", lineterminator="\n")
    Path(__file__).with_name(f"{name}.csv").write_text(f"# {machine}\n{text}", "utf-8")
