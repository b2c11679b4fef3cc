"""A `table` of mean shift for any sample in two or three dimensions. H is the identity.

The lattice is laid in boxes, and only where the data are crowded, so an outlier or a
wide gap never coarsens it. Here points are columns: arrays have shape (d, m).
"""

import numpy as np
from scipy.ndimage import correlate1d, gaussian_filter

from modalclust._basins.table import Table, first_step
from modalclust._checks import Array, IntArray
from modalclust._densities.binned import multilinear_bins
from modalclust._progress import progress

# By dimension: the nodes to a bandwidth, and the most that one point repays; the least
# kernel sum at a live node, a lone point's being 1; the doublings of the table.
SCALE, NODES_PER_POINT = {2: 5, 3: 3}, {2: 400, 3: 1000}
LEAST_SUM, DOUBLINGS = {2: 3e-4, 3: 0.1}, {2: 10, 3: 4}
REACH, MARGIN = 6, 2  # in bandwidths: of the kernel, and round the points of a box
MOST_NODES = 100_000_000  # in all the boxes, with the kernel's reach round each
# Single precision must count the nodes of one box, and resolve its longest side.
LARGEST, LONGEST = 8_000_000, 2000
SLOPE = np.array([1, -8, 0, 8, -1]) / 12  # a central difference, of the fourth order


class Lattice:
    """Halves a sample's box until each part is crowded enough to repay a table."""

    def __init__(self, data: Array, counts: Array, points: Array) -> None:
        """`points` are those of the data that lie in this part."""
        self._table: _BoxTable | None = None
        self._halves: list[Lattice] = []
        d, m = points.shape
        allowed = m * min(NODES_PER_POINT[d], MOST_NODES / len(counts))
        if allowed < (2 * (MARGIN + REACH) * SCALE[d]) ** d:
            return
        box = _box(points, MARGIN)
        sides = (np.ptp(box, axis=1) + 2 * REACH) * SCALE[d]
        if sides.max() < LONGEST and sides.prod() <= min(allowed, LARGEST):
            with progress("table"):
                self._table = _BoxTable(data, counts, box)
        else:
            self._axis, self._cut = sides.argmax(), box[sides.argmax()].mean()
            for half in self._part(points):
                self._halves.append(Lattice(data, counts, points.take(half, 1)))

    def leaps(self, points: Array) -> Array:
        """Return a move of one or more steps from each point; NaN off the tables."""
        if self._table and points.size:
            return self._table.leaps(points)
        moves = np.full(points.shape, np.nan)
        if self._halves and points.size:
            for lattice, half in zip(self._halves, self._part(points), strict=True):
                moves[:, half] = lattice.leaps(points.take(half, 1))
        return moves

    def _part(self, points: Array) -> tuple[IntArray, IntArray]:
        lower = points[self._axis] < self._cut
        return np.flatnonzero(lower), np.flatnonzero(~lower)


class _BoxTable:
    """The table of the box whose lowest and highest corners are the given columns."""

    def __init__(self, data: Array, counts: Array, box: Array) -> None:
        d = len(data)
        self._scale = SCALE[d]
        near = ((data > box[:, :1] - REACH) & (data < box[:, 1:] + REACH)).all(0)
        data = data.compress(near, axis=1)
        self._first, last = np.hsplit(_box(data, MARGIN + 1), 2)
        sides = self._cells(last).astype(int).ravel() + 2
        sums = multilinear_bins(self._cells(data) + 1, sides, counts[near])
        # Linear binning smooths by a variance of 1/6, so the kernel smooths less.
        sd = np.sqrt(self._scale**2 - 1 / 6)
        sums = gaussian_filter(sums, sd, output="f4", mode="constant", truncate=REACH)
        within = tuple(map(slice, *self._cells(box).astype(int).T + 1))
        live = np.zeros(sides, bool)
        live[within] = sums[within] > LEAST_SUM[d] / (2 * np.pi * sd**2) ** (d / 2)
        # A step is H times the gradient of the logarithm of the estimate.
        logs = self._scale**2 * np.log(sums + 1e-15)
        steps = np.array([correlate1d(logs, SLOPE, axis) * live for axis in range(d)])
        self._live = live[(slice(1, -1),) * d]
        self._table = Table([first_step(steps)])
        self._table.climb(np.flatnonzero(self._live), DOUBLINGS[d])

    def leaps(self, points: Array) -> Array:
        edges = np.array(self._live.shape)[:, None] - 1.01  # no node there is live
        places = self._cells(points).clip(0, edges).astype(np.float32)
        known = self._live[tuple(places.astype(np.intp))]
        return np.where(known, self._table.leap(places) - places, np.nan) / self._scale

    def _cells(self, points: Array) -> Array:
        return (points - self._first) * self._scale


def _box(points: Array, margin: float) -> Array:
    return np.column_stack([points.min(1) - margin, points.max(1) + margin])
