"""Minimise a simulated EDM over 2 × 2 bandwidth matrices.

A simulated EDM is rough and has no gradient, so the search walks on a lattice. The
point (a, b, c) stands for H = h² · exp(2u·[[a + b, c], [c, a − b]]), with a matrix
exponential: a sets the size, b the stretch along the axes, and c that along the
diagonals. Scalar matrices have b = c = 0, and diagonal ones c = 0.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import expm

from modalclust._checks import Array, IntArray

Point = tuple[int, ...]
_UNIT = np.log(2) / 16  # u: one step changes a width by 4.4%
_SCAN = range(-4, 29, 4)  # from 0.84 h to 3.4 h
_STAGE = 200  # replicates, after which a matrix that has already lost is dropped


@dataclass
class MatrixSearch:
    """Walks downhill from a scalar bandwidth h, and simulates no matrix twice.

    `simulate` takes matrices and the numbers of replicates, and returns a column
    of distances for each matrix. It is given only those that are `usable`.
    """

    h: float
    simulate: Callable[[list[Array], IntArray], Array]
    replicates: int
    usable: Callable[[Array], bool]
    distances: dict[Point, Array] = field(default_factory=dict)
    _leader: Point = ()  # the best so far
    _record: float = np.inf  # its total distance

    def matrix(self, point: Point) -> Array:
        a, b, c = point
        return self.h**2 * expm(2 * _UNIT * np.array([[a + b, c], [c, a - b]]))

    def scan(self) -> Point:
        """Try scalar matrices over a range, and walk on if an end is best."""
        self._best([(8, 0, 0)])  # a fair guess, which sets the rest a record to beat
        return self.descend(self._best((a, 0, 0) for a in _SCAN), 1, [_SCAN.step])

    def descend(self, point: Point, free: int, steps: Iterable[int]) -> Point:
        """Move the first `free` coordinates until no neighbour is better.

        The walk has no range, and so no edge to stop at.
        """
        for step in steps:
            while (best := self._best([point, *_around(point, free, step)])) != point:
                point = best
        return point

    def is_hemmed_in(self, point: Point, free: int) -> bool:
        """Tell whether a finished walk had a neighbour that could not be scored."""
        return any(near not in self.distances for near in _around(point, free, 1))

    def _best(self, points: Iterable[Point]) -> Point:
        points = [point for point in points if self.usable(self.matrix(point))]
        new = [point for point in points if point not in self.distances]
        # The hardest samples go first, so that a matrix that will lose does so early.
        order = np.argsort(-self.distances.get(self._leader, np.zeros(self.replicates)))
        self.distances |= {point: np.zeros(self.replicates) for point in new}
        for stage in np.split(order, range(_STAGE, self.replicates, _STAGE)):
            if not new:
                break
            found = self.simulate([self.matrix(point) for point in new], stage)
            for point, more in zip(new, found.T, strict=True):
                self.distances[point][stage] = more
            # No distance is negative, so a total above the record stays above it.
            new = [each for each in new if self.distances[each].sum() <= self._record]
        best = min(points, key=lambda point: self.distances[point].sum())
        self._leader, self._record = best, self.distances[best].sum()
        return best


def _around(point: Point, free: int, step: int) -> list[Point]:
    moves = step * np.eye(3, dtype=int)[:free]
    return [tuple(near) for near in (point + np.vstack([moves, -moves])).tolist()]
