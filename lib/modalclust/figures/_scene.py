"""What `plot` shows of a clustering or a mixture: where to look, and what is there."""

from dataclasses import dataclass

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._clustering.result import Clustering
from modalclust._densities.mixture import NormalMixture

MOST_POINTS = 5000  # More than this only blacken a picture.
LEAST_SHARE = 0.01  # a cluster this large is in the picture, however far away
FAR = 5  # in widths of the central 80% of a column


@dataclass(frozen=True)
class Scene:
    """Names, limits (d, 2), modes (k, d), and points to mark."""

    names: tuple[str, ...]
    limits: Array
    modes: Array
    points: Array
    labels: IntArray
    hollow: np.ndarray  # for each point, whether its label is in doubt
    remarks: list[str]


def scene_of_fit(fit: Clustering, doubtful: np.ndarray | None = None) -> Scene:
    """Frame the sample, leaving out strays so far away that they would hide it."""
    rows = fit.sample.reshape(-1, fit.dimension)
    width = fit.bandwidth if fit.dimension == 1 else np.sqrt(fit.bandwidth.diagonal())
    near = np.zeros(len(rows), bool)
    for label in np.flatnonzero(fit.shares >= LEAST_SHARE):
        near[fit.labels == label] = _not_far(rows[fit.labels == label], width)
    near = np.flatnonzero(near | _not_far(rows, width))
    low, high = rows[near].min(axis=0), rows[near].max(axis=0)
    margin = np.maximum((3 if fit.dimension == 1 else 1.5) * width, (high - low) / 30)
    margin = np.where(margin > 0, margin, np.where(low == 0, 1, np.abs(low) / 10))
    limits = np.column_stack([low - margin, high + margin])

    remarks = []
    if outside := ((rows < limits[:, 0]) | (rows > limits[:, 1])).any(axis=1).sum():
        remarks.append(f"{outside:,} far point{'s' * int(outside > 1)} not shown")
    if len(near) > MOST_POINTS:
        remarks.append(f"{MOST_POINTS:,} of {len(rows):,} points marked")
        near = np.random.default_rng(0).choice(near, MOST_POINTS, replace=False)
    modes = fit.modes.reshape(-1, fit.dimension)
    hollow = np.zeros(len(near), bool) if doubtful is None else doubtful[near]
    marked = rows[near], fit.labels[near], hollow
    return Scene(fit.columns, limits, modes, *marked, remarks)


def _not_far(rows: Array, width: Array | float) -> np.ndarray:
    low = np.quantile(rows, 0.1, axis=0, method="higher" if len(rows) > 4 else "lower")
    high = np.quantile(rows, 0.9, axis=0, method="lower" if len(rows) > 4 else "higher")
    reach = FAR * (high - low + 2 * width)
    near = ((rows >= low - reach) & (rows <= high + reach)).all(axis=1)
    return near | (near.mean() < 1 / 2)


def scene_of_model(model: NormalMixture) -> Scene:
    """Frame every component. Above two dimensions, show the model by a sample."""
    d = model.dimension
    means = model.means.reshape(-1, d)
    sds = np.sqrt(model.variances.reshape(-1, d, d).diagonal(axis1=1, axis2=2))
    limits = np.column_stack([(means - 3.5 * sds).min(0), (means + 3.5 * sds).max(0)])
    names = ("x",) if d == 1 else tuple(f"x{j + 1}" for j in range(d))
    modes = model.modes.reshape(-1, d)
    points, labels, remarks = np.empty((0, d)), np.empty(0, np.intp), []
    if d > 2:
        points, remarks = model.sample(1000, 0), ["1,000 simulated points"]
        labels = model.predict(points)
    return Scene(names, limits, modes, points, labels, labels < 0, remarks)
