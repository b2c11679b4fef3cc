"""Partitions of the whole line, and how the sign of a slope defines one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, IntArray, finite


class Partition:
    """The real line cut into intervals at increasing boundaries.

    Intervals are numbered from 0, left to right. A boundary belongs to the
    interval on its left.

    Examples
    --------
    >>> partition = Partition([0.0, 2.5])
    >>> len(partition), partition.predict([-1e6, 1, 3]).tolist()
    (3, [0, 1, 2])
    """

    def __init__(self, boundaries: ArrayLike) -> None:
        self.boundaries = np.array(finite(boundaries, "boundaries"), ndmin=1)
        if self.boundaries.ndim > 1 or (np.diff(self.boundaries) < 0).any():
            raise ValueError("boundaries must be one list of increasing numbers")
        self.boundaries.flags.writeable = False

    def __len__(self) -> int:
        return len(self.boundaries) + 1

    def __repr__(self) -> str:
        return f"Partition({self.boundaries.tolist()})"

    def predict(self, points: ArrayLike) -> IntArray:
        """Return the number of the interval that holds each point."""
        return np.searchsorted(self.boundaries, finite(points, "points"))


@dataclass(frozen=True, eq=False)
class Valleys:
    """The local minima of a density, with what Theorem 1 needs at each.

    Parameters
    ----------
    locations
        The minima, from left to right.
    density, second, third
        The density and its second and third derivatives there.

    Examples
    --------
    >>> len(Valleys([0.7], density=[0.3], second=[1.0], third=[4.0]))
    1
    """

    locations: Array
    density: Array
    second: Array
    third: Array

    def __post_init__(self) -> None:
        for name in ("locations", "density", "second", "third"):
            values = np.array(finite(getattr(self, name), name), ndmin=1)
            values.flags.writeable = False
            object.__setattr__(self, name, values)
            if values.shape != (self.locations.size,):
                raise ValueError(f"{name} must hold one number for each valley")
        if (self.density < 0).any():
            raise ValueError("density must not be negative")

    def __len__(self) -> int:
        return len(self.locations)


class Turns(NamedTuple):
    """Pairs of grid nodes between which a slope changes sign."""

    row: IntArray
    before: IntArray
    after: IntArray
    is_valley: np.ndarray


def find_turns(slopes: Array, flat: float) -> Turns:
    """Find the sign changes along each row of slopes.

    A slope within `flat` of zero has no sign, so round-off on a plateau or in
    an empty stretch makes no turn. A turn reaches across such a stretch.
    """
    rows, nodes = slopes.shape
    sign = np.zeros((rows, nodes + 2), np.int8)
    np.subtract(slopes > flat, slopes < -flat, out=sign[:, 1:-1], dtype=np.int8)
    sign = sign.ravel()
    edges = np.flatnonzero(sign[1:] != sign[:-1])
    # Every run of one sign has a last node, and the next run has a first one.
    last = edges[sign[edges] != 0][:-1]
    first = edges[sign[edges + 1] != 0][1:] + 1
    row, before = np.divmod(last, nodes + 2)
    next_row, after = np.divmod(first, nodes + 2)
    turn = (row == next_row) & (sign[last] != sign[first])
    return Turns(row[turn], before[turn] - 1, after[turn] - 1, sign[last][turn] < 0)


def find_valleys(nodes: Array, slopes: Array, flat: float) -> tuple[IntArray, Array]:
    """Return the row and the place of every valley, from rows of slopes at nodes."""
    turns = find_turns(slopes, flat)
    row, before, after, _ = (part[turns.is_valley] for part in turns)
    # It lies where the straight line through the two slopes meets zero.
    along = slopes[row, before] / (slopes[row, before] - slopes[row, after])
    return row, nodes[before] + (nodes[after] - nodes[before]) * along


def padded_rows(owners: list[IntArray], places: list[Array], rows: int) -> Array:
    """Gather valleys into a table, with inf where a row has fewer than the longest.

    The valley `places[k][i]` goes into the row `owners[k][i]`, after those before it.
    """
    row = np.concatenate(owners)
    order = np.argsort(row, kind="stable")
    row = row[order]
    column = np.arange(len(row)) - np.searchsorted(row, row)
    table = np.full((rows, column.max(initial=-1) + 1), np.inf)
    table[row, column] = np.concatenate(places)[order]
    return table
