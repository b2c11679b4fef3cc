"""Whether `fit.uncertainty()` is honest, and what it costs.

Name the parts to run, from `line`, `space` and `speed`; by default, all three.
"""

import sys
from collections.abc import Iterator
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
import random_hills
from harness import Task, measure, write
from line_suite import SUITE

import modalclust as mc
from modalclust._distance.grid import overlap
from modalclust._distance.matching import unmatched

SEED = 15  # none of the samples on which the constants were chosen
METHODS = ["likely", "pi1", "auto"]
REPLICATES = {300: 30, 2000: 10}  # of each fixed density
DRAWN = {100: 100, 300: 300, 2000: 100}  # random densities, with one sample from each
DRAWN_IN_SPACE = {(2, 300): 60, (2, 2000): 30, (3, 500): 40, (4, 500): 40, (6, 500): 40}


def mislabelled(labels: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Return whether each label is wrong, once the clusters are matched."""
    return unmatched(overlap(labels, truth, np.ones(len(labels))))[labels, truth]


def judge(errors: mc.Uncertainty, truth: np.ndarray, distance: float) -> dict:
    wrong, sure = mislabelled(errors.fit.labels, truth), errors.certainty >= 0.9
    found = {"true": distance, "estimated": errors.distance}
    return found | {"sure": sure.mean(), "sure but wrong": (sure & wrong).mean()}


def on_line(model: Any, n: int, method: str, rng: Any, rounded: bool = False) -> dict:
    """Try one sample, in random units. If rounded, it takes about 50 values."""
    x, valleys = model.sample(n, rng), model.partition.boundaries
    truth, step = np.searchsorted(valleys, x), np.ptp(x) / 50
    scale, shift = 10 ** rng.uniform(-6, 6), rng.uniform(-1000, 1000)
    x = np.round(x / step) * step if rounded else x
    fit = mc.cluster((x + shift) * scale, method)
    errors = fit.uncertainty()
    cuts, modes, intervals = (
        each / scale - shift
        for each in (fit.partition.boundaries, fit.modes, errors.intervals)
    )
    ends = [np.r_[0, model.cdf(each), 1] for each in (cuts, valleys)]
    shared = np.minimum.outer(ends[0][1:], ends[1][1:])
    shared -= np.maximum.outer(ends[0][:-1], ends[1][:-1])
    passed = np.searchsorted(valleys, modes)
    between = np.diff(passed)  # the true valleys between each cut's two modes
    (low, high), valley = intervals[between == 1].T, valleys[passed[:-1][between == 1]]
    return judge(errors, truth, mc.distance_from_overlap(shared.clip(0))) | {
        "cuts": len(valley),
        "covered": np.sum((low <= valley) & (valley <= high)),
        "mass": np.sum(model.cdf(high) - model.cdf(low)),
        "doubted": errors.doubtful[between == 1].sum(),
        "false cuts": np.sum(between == 0),
        "false doubted": errors.doubtful[between == 0].sum(),
    }


def line_trials() -> Iterator[dict]:
    rng = np.random.default_rng(SEED)
    for n, count in DRAWN.items():
        for i in range(count):
            model = random_hills.on_line(rng)
            for method in METHODS:
                setting = {"density": "random", "n": n, "method": method}
                yield setting | on_line(model, n, method, rng)
            if n > 100 and i % 2:
                setting = {"density": "random, rounded", "n": n, "method": "likely"}
                yield setting | on_line(model, n, "likely", rng, rounded=True)
    for name, model in SUITE.items():
        several = len(model.partition) > 1
        for n, count in REPLICATES.items():
            for _ in range(count if several else count // 5):
                row = {"n": n, "method": "likely"} | on_line(model, n, "likely", rng)
                yield row | {"density": "suite" if several else "suite, one hill"}
                if several:
                    yield row | {"density": name}


def space_trials() -> Iterator[dict]:
    """The true distance is taken on 1,000 new points."""
    rng = np.random.default_rng(SEED)
    for (d, n), count in DRAWN_IN_SPACE.items():
        for _ in range(count):
            model, scales = random_hills.in_space(rng, d), 10 ** rng.uniform(-3, 3, d)
            x, new = model.sample(n, rng), model.sample(1000, rng)
            truth, new_truth = model.predict(x), model.predict(new)
            for method in METHODS:
                fit = mc.cluster(x * scales, method)
                distance = mislabelled(fit.predict(new * scales), new_truth).mean()
                setting = {"d": d, "n": n, "method": method}
                yield setting | judge(fit.uncertainty(), truth, distance)


def summary(trials: Iterator[dict], keys: list[str]) -> list[dict]:
    rows = []
    for setting, group in pd.DataFrame(trials).groupby(keys, sort=False):
        total = group.sum(numeric_only=True)
        varies = group["true"].nunique() > 1
        row = dict(zip(keys, setting, strict=True)) | {
            "samples": len(group),
            "true distance": group["true"].mean(),
            "estimated distance": group["estimated"].mean(),
            "rank correlation": group["true"].corr(group["estimated"], "spearman")
            if varies
            else None,
            "wrong among sure rows": total["sure but wrong"] / total["sure"],
        }
        if cuts := total.get("cuts"):
            row |= {"cuts": cuts, "coverage": total["covered"] / cuts}
            row |= {"mass": total["mass"] / cuts, "doubted": total["doubted"] / cuts}
        if false := total.get("false cuts"):
            row["false cuts"] = false
            row["false cuts doubted"] = total["false doubted"] / false
        rows.append(row)
    return rows


def prepare(d: int, n: int) -> Task:
    means = np.outer([0, 4, 9], np.eye(d)[0])
    x = means[np.arange(n) % 3] + np.random.default_rng(SEED).normal(size=(n, d))
    return mc.cluster(x, "likely").uncertainty


def cost(d: int, n: int) -> dict:
    """CPU time is taken here, and peak memory in a fresh process."""
    task, start = prepare(d, n), process_time()
    task()
    row = {"d": d, "n": n, "CPU seconds": process_time() - start}
    return row | {"MB": measure(prepare, d, n, repeats=1)["MB"]}


if __name__ == "__main__":
    parts = sys.argv[1:] or ["line", "space", "speed"]
    if "line" in parts:
        write("uncertainty_line", summary(line_trials(), ["density", "n", "method"]))
    if "space" in parts:
        write("uncertainty_space", summary(space_trials(), ["d", "n", "method"]))
    if "speed" in parts:
        sizes = [(d, n) for d in (1, 2, 3) for n in (10**4, 10**5, 10**6)]
        write("uncertainty_speed", [cost(*each) for each in [*sizes, (6, 10**4)]])
