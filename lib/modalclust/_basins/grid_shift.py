"""Mean shift from every node of a study's grid at once, by a `table`.

The grid is known in advance, it covers the samples, and they all share one bandwidth.
So one FFT of the kernel serves them all. Lengths are in cells.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, ndimage

from modalclust._basins.table import Places, Table, first_step
from modalclust._checks import Array, IntArray, count, finite
from modalclust._densities.binned import multilinear_bins
from modalclust._densities.matrix_kde import as_matrix
from modalclust._distance.grid import Grid

NARROWEST = 1.5  # the least sd of a kernel that the grid resolves
_EMPTY = 1e-10  # kernel sums below this drown in the round-off of the FFT
_NO_MASS = 1e-8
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

    def labels(self, x: ArrayLike) -> IntArray:
        """Return a label for each of the grid's points, from a sample (n, 2).

        A stack of samples, (m, n, 2), gives a row of labels for each, and is quicker
        than one at a time.
        """
        x = finite(x, "x")
        if x.ndim not in (2, 3) or x.shape[-1] != 2 or x.size == 0:
            raise ValueError(f"x must have shape (n, 2) or (m, n, 2), not {x.shape}")
        steps = map(self._first_step, x.reshape(-1, *x.shape[-2:]))
        tables, live = zip(*steps, strict=True)
        start = np.flatnonzero(np.array(live) & (self._grid.masses > _NO_MASS))
        table = Table(list(tables))
        table.climb(start, _MOST_ROUNDS)
        i, j = np.rint(table.places.take(start, 1))
        # Paths that end at the same node, or at touching ones, have found one mode.
        size = self._grid.size
        nodes = (i * size + j).astype(np.intp) + start // size**2 * size**2
        reached = np.zeros((len(tables), size, size), bool)
        reached.reshape(-1)[nodes] = True
        modes = np.array([ndimage.label(each, _TOUCHING)[0] for each in reached])
        labels = np.zeros(reached.size, np.intp)
        labels[start] = modes.take(nodes) - 1
        return labels.reshape(*x.shape[:-2], -1)

    def ends(self, x: ArrayLike, steps: int, tolerance: float = 0.0) -> Array:
        """Return where each of the grid's points is when a stopping rule halts it.

        A path ends after this many steps, or at one shorter than `tolerance`.
        """
        x = finite(x, "x")
        if x.ndim != 2 or x.shape[1] != 2 or x.size == 0:
            raise ValueError(f"x must have shape (n, 2), not {x.shape}")
        table, spacing = Table([self._first_step(x)[0]]), self._grid.spacing
        points, moving = table.places.copy(), np.arange(self._grid.size**2)
        for _ in range(count(steps, "steps") - 1):
            here = points.take(moving, 1)
            points[:, moving] = ahead = table.leap(here)
            moving = moving[np.hypot(*((ahead - here) * spacing[:, None])) > tolerance]
            if moving.size == 0:
                break
        return self._grid.points[0] + points.T * spacing

    def _first_step(self, x: Array) -> tuple[Places, NDArray[np.bool_]]:
        """Return where one step leads from each node, and where that is known."""
        size = self._grid.size
        cells = ((x - self._grid.points[0]) / self._grid.spacing).clip(0, size - 1)
        counts, side = multilinear_bins(cells.T + 1, (size + 2,) * 2), self._shape[0]
        # One axis at a time, so as to transform none of the padding rows.
        spectra = fft.fft(fft.rfft(counts, side), side, 0) * self._spectra
        rows = fft.ifft(spectra, axis=1, overwrite_x=True)[:, : size + 2]
        sums = fft.irfft(rows, side)[..., : size + 2]
        live = sums[0] > _EMPTY
        steps = sums[1:] * (1 / np.where(live, sums[0], np.inf))
        return first_step(steps), live[1:-1, 1:-1].ravel()


def resolves(grid: Grid, bandwidth: ArrayLike) -> bool:
    """Tell whether a grid is fine enough for a bandwidth."""
    H = as_matrix(bandwidth, 2) / np.outer(grid.spacing, grid.spacing)
    return bool(np.linalg.eigvalsh(H)[0] >= NARROWEST**2)
