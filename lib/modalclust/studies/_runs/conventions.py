"""Tables 6-7 under other answers to what the paper leaves open.

Each variant changes one thing, and meets the same samples as the book's own method.
"""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from modalclust import MODELS, NormalMixture, distance_from_overlap
from modalclust._checks import Array, IntArray
from modalclust._distance.grid import overlap
from modalclust._rows import group_ends
from modalclust.multivariate import Grid, GridShift
from modalclust.studies._replicates import SEED, replicate_rng, run_batches
from modalclust.studies._store import RECHECKED, LongRun, stored

_REPLICATES = 400
# The most steps, the shortest step, and the radius within which ends are merged.
_STOPPING = {
    "stop after 10 steps": (10, 0.0, 0.02),
    "stop after 25 steps": (25, 0.0, 0.02),
    "stop after 50 steps": (50, 0.0, 0.02),
    "stop at steps of 0.001": (400, 1e-3, 0.02),
    "stop at steps of 0.01": (400, 1e-2, 0.02),
    "merge ends within 0.5": (400, 1e-3, 0.5),
}


def _fixed_point_labels(model: NormalMixture, points: Array) -> IntArray:
    """Climb a mixture by its own mean shift, whose paths are not the steepest."""
    hills = model._landscape
    for _ in range(300):
        points = hills.blend(np.exp(hills.log_peaks - hills.pulls(points)[1] / 2).T)
    return model.predict(points)


def _distances(
    model: NormalMixture, n: int, H: Array, truths: dict, indices: range
) -> pd.DataFrame:
    grids = {name: (grid, GridShift(grid, H), t) for name, (grid, t) in truths.items()}
    grid, shift, truth = grids["the book's method"]
    weighty = grid.masses > 1e-7

    def on(cells: np.ndarray, labels: IntArray) -> float:
        table = overlap(truth[cells], labels, grid.masses[cells])
        return distance_from_overlap(table / table.sum())

    rows = []
    for index in indices:
        x = model.sample(n, replicate_rng(SEED, index))
        row = {name: g.distance(t, s.labels(x)) for name, (g, s, t) in grids.items()}
        labels = shift.labels(x)
        for stride in (2, 4):
            kept = np.arange(grid.size) % stride == 0
            cells = np.outer(kept, kept).ravel()
            row[f"grid of {kept.sum()} × {kept.sum()}"] = on(cells, labels[cells])
        for name, (steps, tolerance, radius) in _STOPPING.items():
            ends = shift.ends(x, steps, tolerance)[weighty]
            row[name] = on(weighty, group_ends(ends, radius)[1])
        rows.append(row)
    return pd.DataFrame(rows)


def _compute(part: tuple[str, int, str], **options: Any) -> pd.DataFrame:
    name, n, rule = part
    model, keys = MODELS[name], ["model", "n", "bandwidth", "matrix"]
    H = stored("bivariate").set_index(keys)["H11"][name, n, rule, "scalar"] * np.eye(2)
    grids = {
        "the book's method": Grid(model),
        "grid of 161 × 161": Grid(model, 161),
        "grid a third wider": Grid(model, 107, 6.5),
    }
    truths = {key: (grid, model.predict(grid.points)) for key, grid in grids.items()}
    grid = grids["the book's method"]
    truths["truth by fixed point"] = grid, _fixed_point_labels(model, grid.points)
    work = partial(_distances, model, n, H, truths)
    distances = pd.concat(run_batches(work, range(_REPLICATES), **options))
    changes = distances.sub(distances.iloc[:, 0], axis=0)
    summary = {
        "mean": distances.mean(),
        "change": changes.mean(),
        "se": changes.sem(),
        "first": distances[:RECHECKED].mean(),
    }
    table = pd.DataFrame(summary).reset_index(names="variant")
    return table.assign(model=name, n=n, bandwidth=rule)


_PARTS = list(product(["M6", "M7"], [100, 1000], ["EDM", "MISE1"]))
RUNS = [LongRun("conventions", SEED, {"replicates": _REPLICATES}, _PARTS, _compute)]
