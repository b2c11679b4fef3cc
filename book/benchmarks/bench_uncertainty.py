"""Whether `fit.uncertainty()` is honest, and what it costs.

Name the parts to run, from `line`, `space` and `speed`; by default, all three.
"""

import sys
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import random_hills
from harness import Task, measure, write
from held_out import DESIGN, SEPARATE, bent_hills, comets, strangers
from joblib import Parallel, delayed

import modalclust as mc
from modalclust._distance.grid import overlap
from modalclust._distance.matching import unmatched

SEED = 1981  # none of the samples on which the constants were chosen
METHODS = ["likely", "pi1", "auto"]
REPLICATES = {300: 60, 2000: 30}  # of each fixed density
DRAWN = {100: 100, 300: 300, 2000: 200}  # random densities, with one sample from each
ON_LINE = {"random": random_hills.on_line, "held out": strangers}
DRAWN_IN_SPACE = {(2, 300): 60, (2, 2000): 60} | {(d, 500): 40 for d in (3, 4, 5, 6)}
FAMILIES = {"random": random_hills.in_space, "bent": bent_hills, "held out": comets}
GRADES = [0.2, 0.4, 0.6, 0.8, 0.9, 0.98]  # of certainty, for the calibration


def mislabelled(labels: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Return whether each label is wrong, once the clusters are matched."""
    return unmatched(overlap(labels, truth, np.ones(len(labels))))[labels, truth]


def judge(errors: mc.Uncertainty, truth: np.ndarray, distance: float) -> dict:
    """Return both distances, and by grade the share of rows: all, expected, right."""
    right = ~mislabelled(errors.fit.labels, truth)
    grades = np.digitize(errors.certainty, GRADES)
    tally = [np.bincount(grades, w, 7) for w in (None, errors.certainty, right)]
    found = {"true": distance, "estimated": errors.distance}
    return found | {"tally": np.array(tally) / len(truth)}


def on_line(model: Any, n: int, method: str, seed: int, rounded: bool) -> dict:
    """Try one sample, in random units. If rounded, it takes about 50 values."""
    rng = np.random.default_rng([SEED, seed])
    x, valleys = model.sample(n, rng), model.partition.boundaries
    truth, step = np.searchsorted(valleys, x), np.ptp(x) / 50
    scale, shift = 10 ** rng.uniform(-9, 9), rng.uniform(-1000, 1000)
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


def line_settings() -> Iterator[tuple[str, Any, int, bool]]:
    """Yield a name, a density and a size for each sample, and whether it is rounded."""
    rng = np.random.default_rng(SEED)
    for (name, draw), (n, times) in product(ON_LINE.items(), DRAWN.items()):
        for model in (draw(rng) for _ in range(times)):
            yield name, model, n, False
            if n > 100:
                yield f"{name}, rounded", model, n, True
    named: dict[str, Any] = SEPARATE | DESIGN
    for (name, fixed), n in product(named.items(), REPLICATES):
        assert len(fixed.partition) > 1  # found once, here, since some are slow
        yield from [(name, fixed, n, False)] * REPLICATES[n]


def line_trials() -> list[dict]:
    """The three methods are given the same samples."""
    settings, work = [], []
    for seed, (name, model, n, rounded) in enumerate(line_settings()):
        for method in ["likely"] if rounded else METHODS:
            settings.append({"density": name, "n": n, "method": method})
            work.append(delayed(on_line)(model, n, method, seed, rounded))
    return [a | b for a, b in zip(settings, Parallel(-1)(work), strict=True)]


def in_space(family: str, d: int, n: int, seed: int) -> list[dict]:
    """Try each method on one sample. The true distance is taken on 1,000 new points."""
    rng, trials = np.random.default_rng([SEED, seed]), []
    model, scales = FAMILIES[family](rng, d), 10 ** rng.uniform(-3, 3, d)
    x, new = model.sample(n, rng), model.sample(1000, rng)
    truth, new_truth = model.predict(x), model.predict(new)
    for method in METHODS:
        fit = mc.cluster(x * scales, method)
        distance = mislabelled(fit.predict(new * scales), new_truth).mean()
        setting = {"density": family, "d": d, "n": n, "method": method}
        trials.append(setting | judge(fit.uncertainty(), truth, distance))
    return trials


def space_trials() -> list[dict]:
    settings = [
        (family, *shape)
        for family, shape in product(FAMILIES, DRAWN_IN_SPACE)
        for _ in range(DRAWN_IN_SPACE[shape])
    ]
    work = (delayed(in_space)(*each, seed) for seed, each in enumerate(settings))
    return sum(Parallel(-1)(work), [])


def summary(trials: pd.DataFrame, keys: list[str]) -> list[dict]:
    rows = []
    for setting, group in trials.groupby(keys, sort=False):
        total = group.sum(numeric_only=True)
        varies = group["true"].nunique() > 1
        row = dict(zip(keys, setting, strict=True)) | {
            "samples": len(group),
            "true distance": group["true"].mean(),
            "estimated distance": group["estimated"].mean(),
            "rank correlation": group["true"].corr(group["estimated"], "spearman")
            if varies
            else None,
        }
        if cuts := total.get("cuts"):
            row |= {"cuts": cuts, "coverage": total["covered"] / cuts}
            row |= {"mass": total["mass"] / cuts, "doubted": total["doubted"] / cuts}
        if false := total.get("false cuts"):
            row["false cuts"] = false
            row["false cuts doubted"] = total["false doubted"] / false
        rows.append(row)
    return rows


def calibration(trials: pd.DataFrame) -> list[dict]:
    """Every sample counts equally, whatever its size."""
    return [
        {"method": method, "share of rows": share / len(group)}
        | {"certainty": expected / share, "right": right / share}
        for method, group in trials.groupby("method", sort=False)
        for share, expected, right in np.sum(group["tally"].tolist(), axis=0).T
        if share
    ]


def prepare(d: int, n: int) -> Task:
    means = np.outer([0, 4, 9], np.eye(d)[0])
    x = means[np.arange(n) % 3] + np.random.default_rng(SEED).normal(size=(n, d))
    return mc.cluster(x, "likely").uncertainty


if __name__ == "__main__":
    parts = sys.argv[1:] or ["line", "space", "speed"]
    if "speed" in parts:  # first, since a process passes on its peak memory
        sizes = [(d, n) for d in (1, 2, 3) for n in (10**4, 10**5, 10**6)]
        costs = [
            {"d": d, "n": n} | measure(prepare, d, n, repeats=1)
            for d, n in [*sizes, (6, 10**4)]
        ]
        write("uncertainty_speed", costs)
    if "line" in parts:
        trials = pd.DataFrame(line_trials())
        names = dict.fromkeys(SEPARATE, "separate") | dict.fromkeys(DESIGN, "design")
        pooled = trials.assign(density=trials["density"].map(names))
        keys = ["density", "n", "method"]
        write("uncertainty_line", summary(pd.concat([pooled, trials]), keys))
        write("uncertainty_line_calibration", calibration(trials))
    if "space" in parts:
        trials = pd.DataFrame(space_trials())
        write("uncertainty_space", summary(trials, ["density", "d", "n", "method"]))
        write("uncertainty_space_calibration", calibration(trials))
