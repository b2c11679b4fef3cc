"""Mean shift from every node of a study's grid at once.

One step is computed at each node, and further steps are interpolated. This is the
idea of `lattice`, stripped of all that a simulation can do without: the grid is
known in advance, it covers the sample, and many samples share one bandwidth.
Lengths are in cells, and node (i, j) is the complex number i + j·1j.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, ndimage

from modalclust._basins.lattice import sharpen
from modalclust._checks import Array, IntArray, count, finite
from modalclust._densities.binned import bilinear_bins
from modalclust._densities.matrix_kde import as_matrix
from modalclust._distance.grid import Grid

Table = NDArray[np.complex64]

NARROWEST = 1.5  # the least sd of a kernel that the grid resolves
_EMPTY = 1e-10  # kernel sums below this drown in the round-off of the FFT
_NO_MASS = 1e-8
_AT_REST = 1e-3
_TOGETHER = 2.0  # corners further apart than this may be bound for different modes
_MOST_ROUNDS = 200
_TOUCHING = np.ones((3, 3), bool)


class GridShift:
    """Labels the cells of a grid by the basins of a kernel estimate, fast.

    Cells with under 1e-8 of the mass, or over six bandwidths from every point
    of the sample, copy a label from elsewhere.

    Parameters
    ----------
    grid
        It should cover the samples. A point outside counts as on its edge.
    bandwidth
        A matrix H, or the h of H = h²I.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> shift = GridShift(Grid(MODELS["M6"]), 0.7)
    >>> np.unique(shift.labels(MODELS["M6"].sample(100, 0))).tolist()
    [0, 1]
    """

    def __init__(self, grid: Grid, bandwidth: ArrayLike) -> None:
        self._grid = grid
        if not resolves(grid, bandwidth):
            raise ValueError(
                f"the kernel must be {NARROWEST} cells wide in every direction; "
                "widen the bandwidth or take a grid with more cells"
            )
        H = as_matrix(bandwidth, 2) / np.outer(grid.spacing, grid.spacing)
        reach = min(int(6 * np.sqrt(H.diagonal().max())) + 1, grid.size)
        self._shape = (fft.next_fast_len(grid.size + 2 + reach, real=True),) * 2
        lags = fft.fftfreq(self._shape[0], 1 / self._shape[0])
        s, t = lags[:, None], lags
        # Linear binning smooths by a variance of 1/6, so the kernel smooths less.
        (a, b), (_, c) = np.linalg.inv(H - np.eye(2) / 6)
        kernel = np.exp((a * s * s + 2 * b * s * t + c * t * t) / -2)
        kernel *= (np.abs(s) <= reach) & (np.abs(t) <= reach)
        # A step is H times the gradient of the estimate, over the estimate.
        steps = np.tensordot(H, [-(a * s + b * t), -(b * s + c * t)], 1)
        self._spectra = fft.rfft2([kernel, *(steps * kernel)])
        ticks = np.arange(-1, grid.size + 1)
        self._nodes = ticks[:, None] + 1j * ticks

    def labels(self, x: ArrayLike) -> IntArray:
        """Return a label for each of the grid's points, from a sample (n, 2).

        A stack of samples, (m, n, 2), gives a row of labels for each, and is quicker
        than one at a time.
        """
        x = finite(x, "x")
        if x.ndim not in (2, 3) or x.shape[-1] != 2 or x.size == 0:
            raise ValueError(f"x must have shape (n, 2) or (m, n, 2), not {x.shape}")
        steps = map(self._first_step, x.reshape(-1, *x.shape[-2:]))
        tables, live = map(np.array, zip(*steps, strict=True))
        start = np.flatnonzero(live & (self._grid.masses > _NO_MASS))
        origins = start // live.shape[1] * live.shape[1]
        ends = _climb(tables, origins, start)
        # Paths that end at the same node, or at touching ones, have found one mode.
        size = self._grid.size
        nodes = (np.rint(ends.real) * size + np.rint(ends.imag)).astype(np.intp)
        nodes += origins
        reached = np.zeros(tables.shape, bool)
        reached.reshape(-1)[nodes] = True
        modes = np.array([ndimage.label(each, _TOUCHING)[0] for each in reached])
        labels = np.zeros(tables.size, np.intp)
        labels[start] = modes.take(nodes) - 1
        return labels.reshape(*x.shape[:-2], -1)

    def ends(self, x: ArrayLike, steps: int, tolerance: float = 0.0) -> Array:
        """Return where each of the grid's points is when a stopping rule halts it.

        A path ends after this many steps, or at one shorter than `tolerance`.
        """
        x = finite(x, "x")
        if x.ndim != 2 or x.shape[1] != 2 or x.size == 0:
            raise ValueError(f"x must have shape (n, 2), not {x.shape}")
        table, spacing = self._first_step(x)[0], self._grid.spacing
        points, moving = table.ravel().copy(), np.arange(table.size)
        for _ in range(count(steps, "steps") - 1):
            ahead = _look_up(table, np.zeros_like(moving), points[moving])[0]
            move = ahead - points[moving]
            points[moving] = ahead
            length = np.hypot(move.real * spacing[0], move.imag * spacing[1])
            moving = moving[length > tolerance]
            if moving.size == 0:
                break
        cells = np.column_stack([points.real, points.imag])
        return self._grid.points[0] + cells * spacing

    def _first_step(self, x: Array) -> tuple[Table, NDArray[np.bool_]]:
        """Return where one step leads from each node, and where that is known."""
        size = self._grid.size
        cells = ((x - self._grid.points[0]) / self._grid.spacing).clip(0, size - 1)
        counts = bilinear_bins(cells[:, 0] + 1, cells[:, 1] + 1, self._shape)
        sums = fft.irfft2(fft.rfft2(counts) * self._spectra, self._shape)
        total, across, up = sums[:, : size + 2, : size + 2]
        live = total > _EMPTY
        steps = (across + 1j * up) * (1 / np.where(live, total, np.inf))
        table = sharpen(self._nodes + steps).astype(np.complex64)
        parts = table.view(np.float32)
        parts.clip(0, size - 1.01, out=parts)
        return table, live[1:-1, 1:-1].ravel()


def resolves(grid: Grid, bandwidth: ArrayLike) -> bool:
    """Tell whether a grid is fine enough for a bandwidth."""
    H = as_matrix(bandwidth, 2) / np.outer(grid.spacing, grid.spacing)
    return bool(np.linalg.eigvalsh(H)[0] >= NARROWEST**2)


def _climb(tables: Table, origins: IntArray, start: IntArray) -> Table:
    """Return where the paths from these nodes end. Overwrites the tables."""
    ends, moving = tables.reshape(-1), start
    # Looking a table up in itself doubles the number of steps that it holds.
    ends[moving] = points = _look_up(tables, origins, ends[moving])[0]
    two_steps = tables.copy()
    for _ in range(_MOST_ROUNDS):
        ahead, spread = _look_up(tables, origins, points)
        border = np.flatnonzero(spread > _TOGETHER)
        ahead[border] = _look_up(two_steps, origins[border], points[border])[0]
        ends[moving] = ahead
        going = np.flatnonzero(np.abs(ahead - points) > _AT_REST)
        if going.size == 0:
            break
        moving, origins, points = moving[going], origins[going], ahead[going]
    return ends[start]


def _look_up(tables: Table, origins: IntArray, points: Table) -> tuple[Table, Array]:
    """Interpolate, and say how far apart the corners of each point's cell have gone.

    `origins` says where each point's own table begins in the flattened stack.
    """
    corner = np.floor(points.view(np.float32)).view(np.complex64)
    flat, side = tables.reshape(-1), tables.shape[-1]
    cell = (corner.real * side + corner.imag).astype(np.intp) + origins
    a, b, c, d = (flat[offset:].take(cell) for offset in (0, side, 1, side + 1))
    spread, share = np.maximum(np.abs(a - d), np.abs(b - c)), points - corner
    for low, high, way in (a, b, share.real), (c, d, share.real), (b, d, share.imag):
        high -= low
        high *= way
        high += low
    return d, spread
