"""Mean shift looked up in a table, which says where one step leads from each node.

Between the nodes it is interpolated. Looking the table up in itself gives a table of
two steps, then of four, and so on, until most nodes lead straight to a mode.
Lengths are in cells, and points are columns: arrays have shape (d, m).
"""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from modalclust._checks import IntArray
from modalclust._rows import blocks

Places = NDArray[np.float32]

AT_REST = 1e-3
TOGETHER = 2.0  # corners further apart than this may be bound for different modes


def first_step(steps: np.ndarray) -> Places:
    """Return where these steps, (d, *sides), lead from all but the outermost nodes.

    A chord lies above a convex curve by a twelfth of the second difference, on
    average. That is taken off here, or it would act like a larger bandwidth.
    """
    d = len(steps)
    inner = (slice(None),) + (slice(1, -1),) * d
    places = steps[inner] * (-12 - 2 * d)
    for axis in range(1, d + 1):
        for side in (slice(2, None), slice(-2)):
            places += steps[(*inner[:axis], side, *inner[axis + 1 :])]
    for part, nodes in zip(places, np.indices(places[0].shape, int, True), strict=True):
        np.clip(part * (-1 / 12) + nodes, 0, nodes.size - 1.01, out=part)
    return places.astype(np.float32, copy=False)


class Table:
    """The first steps of one or more samples, laid end to end in `places`.

    A point's `origin` is the number of its own sample's first node.
    """

    def __init__(self, first_steps: list[Places]) -> None:
        d, *sides = first_steps[0].shape
        self.places = np.hstack([each.reshape(d, -1) for each in first_steps])
        self._cautious = self.places
        self._size, *strides = np.cumprod([1, *sides[::-1]])[::-1]
        self._strides = np.array(strides, np.float32)
        self._corners = np.c_[strides @ np.indices((2,) * d).reshape(d, -1)]

    def climb(self, start: IntArray, rounds: int) -> None:
        """Double the steps from these nodes until they rest, or for so many rounds."""
        moving, origins = start, start // self._size * self._size
        points = self.places[:, start] = self.leap(self.places.take(start, 1), origins)
        self._cautious = self.places.copy()
        for _ in range(rounds):
            ahead = self.leap(points, origins)
            for row, values in zip(self.places, ahead, strict=True):
                row[moving] = values
            going = np.flatnonzero(_squares(ahead - points) > AT_REST**2)
            if going.size == 0:
                break
            moving, origins = moving[going], origins[going]
            points = ahead.take(going, 1)

    def leap(self, points: Places, origins: IntArray | int = 0) -> Places:
        """Move points as far as the table knows, but two steps at most on a border.

        There the corners of a cell part, and to interpolate would be meaningless.
        """
        ahead = np.floor(points)
        cells = (self._strides @ ahead).astype(np.intp) + origins
        for some in blocks(len(cells), 2 * len(self._corners)):
            nodes = cells[some] + self._corners
            # No node is out of range, and "wrap" is much quicker than the check.
            values, half = self.places.take(nodes, 1, mode="wrap"), len(nodes) // 2
            diagonals = _squares(values[:, :half] - values[:, : half - 1 : -1])
            border = np.flatnonzero(reduce(np.maximum, diagonals) > TOGETHER**2)
            values[..., border] = self._cautious.take(nodes.take(border, 1), 1)
            for share in points[:, some] - ahead[:, some]:
                low, values = values[:, :half], values[:, half:]
                values -= low
                values *= share
                values += low
                half //= 2
            ahead[:, some] = values[:, 0]
        return ahead


def _squares(vectors: Places) -> Places:
    """Return the squared lengths. Overwrites the vectors, which saves much time."""
    return reduce(np.add, np.square(vectors, out=vectors))
