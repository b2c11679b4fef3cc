"""Minimise a simulated EDM over 2 × 2 bandwidth matrices.

A simulated EDM is rough and has no gradient, so the search walks on a lattice. The
point (a, b, c) stands for H = h² · exp(2u·[[a + b, c], [c, a − b]]), with a matrix
exponential: a sets the size, b the stretch along the axes, and c that along the
diagonals. Scalar matrices have b = c = 0, and diagonal ones c = 0.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.linalg import expm

from modalclust._checks import Array

Point = tuple[int, ...]
_UNIT = np.log(2) / 16  # u: one step changes a width by 4.4%
_SCAN = range(-4, 29, 4)  # from 0.84 h to 3.4 h
_WIDENINGS = 3


class MatrixSearch:
    """Walks downhill from a scalar bandwidth h, and scores no matrix twice.

    `score` takes a list of matrices and returns their EDMs, with infinity for any
    that it cannot judge.
    """

    def __init__(self, h: float, score: Callable[[list[Array]], Array]) -> None:
        self._h, self._score = h, score
        self.scores: dict[Point, float] = {}

    def matrix(self, point: Point) -> Array:
        a, b, c = point
        return self._h**2 * expm(2 * _UNIT * np.array([[a + b, c], [c, a - b]]))

    def scan(self) -> Point:
        """Try scalar matrices over a range, and widen it while an end is best."""
        sizes = _SCAN
        for _ in range(_WIDENINGS + 1):
            best = self._best((a, 0, 0) for a in sizes)
            if best[0] == sizes[0]:
                sizes = range(sizes.start - 16, sizes.stop, sizes.step)
            elif best[0] == sizes[-1]:
                sizes = range(sizes.start, sizes.stop + 16, sizes.step)
            else:
                break
        return best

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
        return any(np.isinf(self.scores[near]) for near in _around(point, free, 1))

    def _best(self, points: Iterable[Point]) -> Point:
        points = list(points)
        if new := [point for point in points if point not in self.scores]:
            scores = self._score([self.matrix(point) for point in new])
            self.scores.update(zip(new, scores, strict=True))
        return min(points, key=self.scores.__getitem__)


def _around(point: Point, free: int, step: int) -> list[Point]:
    moves = step * np.eye(3, dtype=int)[:free]
    return [tuple(near) for near in (point + np.vstack([moves, -moves])).tolist()]
