"""Coordinates in which a round window is a fair one, whatever the columns' units."""

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array
from modalclust._recording import read
from modalclust._rows import distinct_rows

PILOT_ROWS, PILOT_NEIGHBOURS, ROUNDS = 1000, 8, 16
MOST_LEVELS = 8
GRAIN = 2.0**-30  # coarser than the round-off that a change of units brings


class Frame:
    """A sample in standard units, in an order that is its own.

    `points` has any comb replaced by its outline, and `recorded` has not. A column
    has `steps` if it is a comb, and `has_levels` if it is a few values that are not.
    """

    def __init__(self, rows: Array) -> None:
        values = [np.unique(column) for column in rows.T]
        quartiles = [np.quantile(each, [0.25, 0.5, 0.75]) for each in values]
        low, self.centre, high = np.transpose(quartiles)
        scales = np.where(high > low, high - low, 1.0)
        outline, steps, self.worth = read(rows)
        few = min(MOST_LEVELS, len(rows) / 5)
        self.has_levels = (steps == 0) & [1 < len(each) <= few for each in values]
        points = _in_order((outline - self.centre) / scales)
        spread = _local_spread(points) if len(scales) > 1 else 1
        self.scales, self.steps = scales * spread, steps
        self.points = self.recorded = _in_order(points / spread)
        if steps.any():
            self.recorded = _in_order((rows - self.centre) / self.scales)

    def back(self, points: Array) -> Array:
        """Return points in the units of the data."""
        return self.centre + points * self.scales


def _in_order(points: Array) -> Array:
    points = np.round(points.clip(-1e100, 1e100) / GRAIN) * GRAIN
    return points[np.lexsort(points.T[::-1])]


def _local_spread(points: Array) -> Array:
    """Return scales under which near neighbours lie equally far along each column.

    A column's whole spread would not do: groups far apart inflate it.
    """
    points, scales = points[distinct_rows(points)[0]], np.ones(points.shape[1])
    if len(points) > PILOT_ROWS:
        points = np.random.default_rng(0).choice(points, PILOT_ROWS, replace=False)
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
