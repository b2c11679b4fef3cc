"""Coordinates in which a round window is a fair one, whatever the columns' units."""

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array
from modalclust._recording import read
from modalclust._rows import distinct_rows

PILOT_ROWS, PILOT_NEIGHBOURS, ROUNDS = 1000, 8, 16
SLANT = 0.08  # a correlation among the directions to near neighbours
MOST_LEVELS = 8
GRAIN = 2.0**-30  # coarser than the round-off that a change of units brings


class Frame:
    """A sample in standard units, in an order that is its own.

    `points` has any comb replaced by its outline, and `recorded` has not. A column
    has `steps` if it is a comb, and `has_levels` if it is a few values that are not.
    """

    def __init__(self, rows: Array) -> None:
        values = [np.unique(column) for column in rows.T]
        self.centre, scales = centre_and_scales(values)
        outline, steps, self.worth = read(rows)
        few = min(MOST_LEVELS, len(rows) / 5)
        self.has_levels = (steps == 0) & [1 < len(each) <= few for each in values]
        points = _in_order((outline - self.centre) / scales)
        axes = _local_axes(points)
        self.axes, self.steps, inverse = axes * scales, steps, np.linalg.inv(axes)
        self.points = self.recorded = _in_order(points @ inverse)
        if steps.any():
            self.recorded = _in_order((rows - self.centre) / scales @ inverse)

    def back(self, points: Array) -> Array:
        """Return points in the units of the data."""
        return self.centre + points @ self.axes


def centre_and_scales(values: list[Array]) -> tuple[Array, Array]:
    """Return the median and interquartile range of each column's distinct values."""
    quartiles = [np.quantile(each, [0.25, 0.5, 0.75]) for each in values]
    low, centre, high = np.transpose(quartiles)
    return centre, np.where(high > low, high - low, 1.0)


def _in_order(points: Array) -> Array:
    points = np.round(points.clip(-1e100, 1e100) / GRAIN) * GRAIN
    return points[np.lexsort(points.T[::-1])]


def _local_axes(points: Array) -> Array:
    """Return axes, as rows, along each of which near neighbours lie equally far.

    A column's whole spread would not do: groups far apart inflate it. The axes are
    turned only if the neighbours lie on a plain slant, as body measurements do.
    """
    points, axes = points[distinct_rows(points)[0]], np.eye(points.shape[1])
    if len(points) > PILOT_ROWS:
        points = np.random.default_rng(0).choice(points, PILOT_ROWS, replace=False)
    k, slanted = min(PILOT_NEIGHBOURS, len(points) // 4), False
    for _ in range(ROUNDS if k and len(axes) > 1 else 0):
        scaled = points @ np.linalg.inv(axes)
        near = KDTree(scaled).query(scaled, range(2, k + 2))[1]
        ways = (scaled[near] - scaled[:, None]).reshape(-1, len(axes))
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
        shape = ways.T @ ways
        bar = (SLANT + 1.5 / np.sqrt(len(points))) ** 2
        slanted |= (
            np.triu(shape, 1) ** 2 > bar * np.outer(*[shape.diagonal()] * 2)
        ).any()
        squares, turn = np.linalg.eigh(shape if slanted else np.diag(shape.diagonal()))
        spread = np.sqrt(squares.clip(0) / squares.max())
        if spread.min() > 0.98:
            break
        # A direction in which the neighbours agree exactly is not shrunk to nothing.
        left, lengths, right = np.linalg.svd(turn * spread.clip(0.1) @ turn.T @ axes)
        axes = left * lengths.clip(1e-3 if slanted else 1e-6) @ right
    return axes
