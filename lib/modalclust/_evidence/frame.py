"""Coordinates in which a round window is a fair one, whatever the columns' units."""

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array, IntArray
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
        points = _snap(self.forward(rows))
        points = points[np.lexsort(points.T[::-1])]
        rng = np.random.default_rng(0)
        self.rounded = [j for j, each in enumerate(points.T) if _spread(each, rng)]
        first, copy = distinct_rows(points)
        self.worth = _worth(np.bincount(copy))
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


def _spread(column: Array, rng: np.random.Generator) -> bool:
    """If a column looks rounded, spread each value over the interval it stands for.

    The signs are ties, and steps between the values that change only slowly.
    """
    values, sizes = np.unique(column, return_counts=True)
    if not FEWEST_LEVELS <= len(values) < len(column):
        return False
    gaps = np.diff(values)
    even = np.abs(np.log(gaps[1:] / gaps[:-1])) < 0.37
    weights = np.minimum(np.minimum(sizes[:-2], sizes[2:]), sizes[1:-1])
    if np.average(even, weights=weights) < 0.5:
        return False
    left, right = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
    # A value at the edge of a real gap must not be spread across it.
    below, above = np.minimum(left / 2, right), np.minimum(right / 2, left)
    # Shuffle, so that the offsets in one column are unrelated to those in another.
    order = rng.permutation(len(column))
    order = order[np.argsort(column[order], kind="stable")]
    rank = np.arange(len(column)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    steps = np.repeat((below + above) / sizes, sizes)
    column[order] += (rank + 0.5) * steps - np.repeat(below, sizes)
    return True


def _worth(copies: IntArray) -> float:
    """Return 1 over the factor by which copied rows inflate the variance of a count."""
    if len(copies) < FEWEST_COPIED:
        return 1.0
    # The most copied tenth may be true point masses.
    copies = np.minimum(copies, np.quantile(copies, 0.9, method="lower"))
    return float(copies.sum() / (copies @ copies))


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
