"""Coordinates in which a round window is a fair one, whatever the columns' units."""

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array
from modalclust._recording import read
from modalclust._rows import distinct_rows

PILOT_ROWS, PILOT_NEIGHBOURS, ROUNDS = 1000, 8, 16
# Fewer distinct values in a column, or fewer distinct rows, are taken at face value.
FEWEST_LEVELS, FEWEST_COPIED = 4, 60
GRAIN = 2.0**-30  # coarser than the round-off that a change of units brings


class Frame:
    """A sample's `points` in standard units, in an order that is their own.

    `rounded` lists the columns whose ties were spread out. `worth` is the fraction of
    an observation that each row counts for: less than 1 if rows are commonly copied.
    """

    def __init__(self, rows: Array) -> None:
        quartiles = [np.quantile(np.unique(each), [0.25, 0.5, 0.75]) for each in rows.T]
        low, self.centre, high = np.transpose(quartiles)
        self.scales = np.where(high > low, high - low, 1.0)
        recording = read(rows)
        points = _snap(self.forward(recording.rows))
        points = points[np.lexsort(points.T[::-1])]
        rng = np.random.default_rng(0)
        self.rounded = np.flatnonzero(recording.steps).tolist()
        first, copy = distinct_rows(points)
        self.worth = recording.worth
        spread = _local_spread(points[first], rng)
        self.points, self.scales = _snap(points / spread), self.scales * spread

    def forward(self, rows: Array) -> Array:
        """Return rows in standard units, with their ties as they are."""
        return (rows - self.centre) / self.scales

    def back(self, points: Array) -> Array:
        """Return points in the units of the data."""
        return self.centre + points * self.scales


def _snap(points: Array) -> Array:
    return np.round(points.clip(-1e100, 1e100) / GRAIN) * GRAIN


def _local_spread(points: Array, rng: np.random.Generator) -> Array:
    """Return scales under which near neighbours lie equally far along each column.

    A column's whole spread would not do: groups far apart inflate it.
    """
    scales = np.ones(points.shape[1])
    if len(scales) == 1:
        return scales
    if len(points) > PILOT_ROWS:
        points = rng.choice(points, PILOT_ROWS, replace=False)
    k = min(PILOT_NEIGHBOURS, len(points) // 4)
    for _ in range(ROUNDS if k else 0):
        scaled = points / scales
        near = KDTree(scaled).query(scaled, range(2, k + 2))[1]
        squares = ((scaled[near] - scaled[:, None]) ** 2).sum(1)
        spread = np.sqrt((squares / squares.sum(1, keepdims=True)).mean(0))
        if spread.min() > 0.98 * spread.max():
            break
        # A column in which the neighbours agree exactly is not shrunk to nothing.
        scales = np.maximum(scales * np.maximum(spread / spread.max(), 0.1), 1e-6)
    return scales
