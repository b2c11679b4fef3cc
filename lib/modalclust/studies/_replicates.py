"""Reproducible replicates, run in batches through joblib."""

from collections.abc import Callable
from contextlib import nullcontext
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from modalclust._checks import IntArray, count
from modalclust._progress import progress as stage

SEED = 2019  # the year of the paper
Result = TypeVar("Result")


def replicate_rng(seed: int, index: int, stream: int = 0) -> np.random.Generator:
    """Return the random numbers of one replicate of a study.

    They depend on the arguments alone, not on how the work is shared out.
    `model.sample(n, replicate_rng(seed, index))` is that replicate's sample.

    Examples
    --------
    >>> replicate_rng(1, 7).random() == replicate_rng(1, 7).random()
    True
    """
    key = (count(stream, "stream", 0), count(index, "index", 0))
    sequence = np.random.SeedSequence(count(seed, "seed", 0), spawn_key=key)
    return np.random.default_rng(sequence)


def run_batches(
    work: Callable[[Any], Result],
    indices: range | IntArray,
    n_jobs: int | None = None,
    progress: bool = True,
    label: str = "replicates",
    batch_size: int = 50,
) -> list[Result]:
    """Call `work` on successive batches of indices, and list the results in order.

    A line of progress appears once the run has taken two seconds.
    """
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(
            f"n_jobs must be a number of workers, or -1 for all cores, not {n_jobs!r}"
        )
    batches = [indices[i : i + batch_size] for i in range(0, len(indices), batch_size)]
    # Left to itself, joblib bundles the batches, and one worker finishes long alone.
    workers = Parallel(n_jobs and int(n_jobs), return_as="generator", batch_size=1)
    running = workers(delayed(_on_a_warm_heap)(work, batch) for batch in batches)
    results = []
    shown = stage(label, len(indices)) if progress else nullcontext(lambda _: None)
    with shown as advance:
        for batch, result in zip(batches, running, strict=True):
            results.append(result)
            advance(len(batch))
    return results


def run_replicates(
    one: Callable[[int], dict], replicates: int, n_jobs: int | None, progress: bool
) -> pd.DataFrame:
    """Return a table with the row `one(i)` for each replicate i."""
    parts = run_batches(
        lambda some: list(map(one, some)), range(replicates), n_jobs, progress
    )
    return pd.DataFrame(sum(parts, []))


def _on_a_warm_heap(work: Callable[[Any], Result], batch: Any) -> Result:
    # Once it has freed a block this large, glibc keeps smaller ones for reuse. Until
    # then it fetches each temporary array from the system, at thrice the sums' cost.
    np.empty(3_000_000)
    return work(batch)
