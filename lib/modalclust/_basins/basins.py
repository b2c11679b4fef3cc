"""The basins of a Gaussian kernel estimate in two to six dimensions.

Mean shift carries each point until its steps are short. Near a mode they shrink
slowly, so the path is finished by following the gradient with the help of the
Hessian. That ends on a true maximum, never on a saddle or a shoulder, and so
precisely that distinct modes need no merging rule.

A large sample takes short cuts on the way: a `Lattice` in two or three dimensions,
and `Trails` in more.
"""

import numpy as np
from scipy.spatial import KDTree

from modalclust._basins.lattice import Lattice
from modalclust._basins.neighbours import Neighbours
from modalclust._basins.trails import Steps, Trails
from modalclust._checks import Array, IntArray
from modalclust._densities.flow import drawn_in, follow_gradient
from modalclust._densities.matrix_kde import Whitening
from modalclust._progress import progress
from modalclust._rows import blocks, distinct_rows, group_ends

# Lengths, in bandwidths.
BIN = 1 / 8  # in a large sample, the points of a box this wide act as their mean
SLOW = 1e-2  # an exact step this short hands a path over to `follow_gradient`
SLOW_ON_LATTICE = 1e-4
SHARED = 1 / 128  # paths handed over within such a box are finished as one
STRIDE = 0.2
SAME_MODE = 1e-3

UNBINNED_ROWS = {2: 2000, 3: 20_000}
PLAIN_ROWS = 1000  # above two dimensions, so few rows need no short cut
SCOUTS = 8  # one row in this many leaves a trail
MAX_STEPS = 1000


class Basins:
    """The modes of a kernel estimate, and the basin of any point.

    It holds nothing that the sample and H do not determine, so it is never stored.
    """

    def __init__(self, x: Array, H: Array) -> None:
        self._frame = Whitening(x, H)
        data = self._frame.forward(x)
        self._extent = np.abs(data).max() + 1
        if not self._extent < 1e140:
            raise ValueError(
                "the bandwidth is too small: the data span over 1e140 times its size"
            )
        n, d = x.shape
        self._sample = Neighbours(*pool(data, BIN * (n > UNBINNED_ROWS.get(d, n))))
        large = len(self._sample.data) > PLAIN_ROWS
        self._lattice: Lattice | None = None
        self._trails: Trails | None = None
        if d == 2 or (d == 3 and large):
            self._lattice = Lattice(self._sample.data.T.copy(), self._sample.counts)
        elif large:
            self._trails = self._scout()

    def find(self, x: Array) -> tuple[Array, IntArray]:
        """Return the modes that the rows climb to, and the index of each row's.

        The modes, (k, d), come in the order of their first coordinate.
        """
        ends, path = self._climb(self._frame.forward(x))
        used, path = np.unique(path, return_inverse=True)
        first, group = group_ends(ends[used], SAME_MODE)
        modes = self._frame.back(ends[used[first]])
        # Rounding lets the second coordinate order modes that tie in the first.
        keys = np.round((modes - self._frame.centre) / self._frame.sds, 6)
        order = np.lexsort(keys.T[::-1])
        return modes[order], np.argsort(order)[group][path]

    def predict(self, points: Array, modes: Array) -> IntArray:
        """Return the index in `modes` of the one that each row climbs to.

        On rare occasions the estimate has a mode whose basin holds no point of
        the sample. That basin takes the label of the nearest mode in `modes`.
        """
        bound = 1e7 * self._extent * self._frame.sds
        points = drawn_in(points, self._frame.centre, bound)
        ends, path = self._climb(self._frame.forward(points))
        return KDTree(self._frame.forward(modes)).query(ends)[1][path]

    def _climb(self, points: Array) -> tuple[Array, IntArray]:
        """Return the ends of the distinct paths, and the path of each point."""
        if points.shape[1] == 2:  # a step is cheaper there than a search for copies
            return self._finish(self._shift(points))
        first, copy = distinct_rows(points)
        ends, path = self._finish(self._shift(points[first]))
        return ends, path[copy]

    def _scout(self) -> Trails:
        """Send some rows, spread evenly through the sample, up to their modes."""
        scouts = self._sample.data[self._sample.tree.indices[::SCOUTS]]
        steps: Steps = []
        ends, path = self._finish(self._shift(scouts, steps))
        first, mode = group_ends(ends, SAME_MODE)
        return Trails(steps, mode[path], ends[first])

    def _shift(self, points: Array, record: Steps | None = None) -> Array:
        """Return where the points stand once their steps are short."""
        points, moving = points.copy(), np.arange(len(points))
        with progress("mean shift", len(points)) as advance:
            for _ in range(MAX_STEPS):
                at = points.take(moving, 0)
                moves, going = self._steps(at)
                at += moves
                if self._trails:
                    going &= ~self._trails.carry(at)
                if record is not None:
                    record.append((moving, at))
                points[moving] = at
                advance(len(moving) - going.sum())
                moving = moving[going]
                if moving.size == 0:
                    break
        return points

    def _steps(self, points: Array) -> tuple[Array, np.ndarray]:
        """Return a move from each point, and tell which moves are still brisk."""
        moves = np.full_like(points, np.nan)
        if self._lattice:
            for block in blocks(len(points), 16):
                moves[block] = self._lattice.leaps(points[block].T.copy()).T
        exact = np.isnan(moves[:, 0])
        if exact.any():
            moves[exact] = self._sample.steps(points[exact])
        slow = np.where(exact, SLOW, SLOW_ON_LATTICE)
        return moves, np.einsum("mi,mi->m", moves, moves) > slow**2

    def _finish(self, points: Array) -> tuple[Array, IntArray]:
        """Return the modes that the distinct paths reach, and each point's path."""
        boxes = np.round(points / SHARED) * SHARED
        first, path = distinct_rows(boxes)
        ends = follow_gradient(
            boxes[first],
            self._sample.derivatives,
            lambda at, _: np.full_like(at, STRIDE),
        )
        return ends, path


def pool(data: Array, side: float, counts: Array | None = None) -> tuple[Array, Array]:
    """Replace the rows of each box, or equal rows, by their mean and their number.

    A mean, unlike the centre of a box, leaves a lone or rounded value where it is.
    """
    first, group = distinct_rows(np.floor(data / side) if side else data)
    totals = np.bincount(group, counts).astype(float)
    offsets = data - data[first].take(group, axis=0)
    if counts is not None:
        offsets *= counts[:, None]
    sums = np.column_stack([np.bincount(group, column) for column in offsets.T])
    return data[first] + sums / totals[:, None], totals
