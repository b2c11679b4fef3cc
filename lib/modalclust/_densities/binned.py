"""The Gaussian kernel estimate of one sample, fast: bin, then convolve."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, IntArray, count, positive, vector
from modalclust._densities.kernels import normal_derivative
from modalclust._densities.partition import find_valleys

NODES_PER_BANDWIDTH = 32
MAX_NODES = 20_000_000
_REACH = 8 * NODES_PER_BANDWIDTH  # the kernel is below 1e-14 beyond 8 bandwidths
# Binning alone can tilt a flat estimate by about 3e-5 of its height per bandwidth.
FLAT = 1e-4


def linear_bins(positions: Array, nodes: int) -> Array:
    """Share each point between the nodes on either side. Overwrites `positions`."""
    left = positions.astype(np.intp)
    positions -= left
    to_right = np.bincount(left, positions, nodes)
    counts = np.bincount(left, minlength=nodes).astype(np.float64) - to_right
    counts[1:] += to_right[:-1]
    return counts


def bilinear_bins(across: Array, up: Array, shape: tuple[int, ...]) -> Array:
    """Share each point of the plane between the four nodes around it."""
    i, j = across.astype(np.intp), up.astype(np.intp)
    across, up = across - i, up - j
    nodes = i * shape[1] + j + np.array([[0], [1], [shape[1]], [shape[1] + 1]])
    shares = np.array([1 - across, across])[:, None] * [1 - up, up]
    counts = np.bincount(nodes.ravel(), shares.ravel(), shape[0] * shape[1])
    return np.asarray(counts, float).reshape(shape)


class BinnedSample:
    """A sorted sample on a grid whose spacing is a fixed fraction of h.

    The grid skips stretches that no kernel reaches, so a far outlier costs a few
    hundred nodes and never coarsens it.
    """

    def __init__(self, ordered: Array, h: float) -> None:
        self.n, self.h, self.step = len(ordered), h, h / NODES_PER_BANDWIDTH
        cuts = np.flatnonzero(ordered[1:] - ordered[:-1] > 2 * _REACH * self.step) + 1
        starts, ends = np.append(0, cuts), np.append(cuts, self.n)
        radii = (ordered[ends - 1] - ordered[starts]) / 2
        # Centring each run of points makes the grid of -x the mirror of that of x.
        self._centres = ordered[starts] + radii
        halves = (radii / self.step).astype(np.intp) + _REACH + 2
        self._ends = np.cumsum(2 * halves + 1)
        self._middles = self._ends - halves - 1
        if self._ends[-1] > MAX_NODES:
            raise ValueError(
                f"h = {h:g} is too small for these data: the grid would have "
                f"{self._ends[-1]:,} nodes, and the limit is {MAX_NODES:,}"
            )
        run = np.repeat(np.arange(len(starts)), ends - starts) if len(cuts) else 0
        positions = ordered - self._centres[run]
        positions /= self.step
        positions += self._middles[run]
        self.counts = linear_bins(positions, self._ends[-1])

    def locate(self, nodes: IntArray) -> Array:
        """Return where these nodes lie on the line."""
        run = np.searchsorted(self._ends, nodes, side="right")
        return self._centres[run] + (nodes - self._middles[run]) * self.step

    def smooth(self, order: int, margins: bool = False) -> Array:
        """Return h^(order + 1) times a derivative of the estimate, at the nodes.

        The empty margin at each end of the grid is left out unless asked for.
        """
        # Direct convolution, unlike an FFT, stays accurate where the density is tiny.
        mode: Literal["same", "valid"] = "same" if margins else "valid"
        return np.convolve(self.counts, gaussian_taps(order), mode) / self.n

    def sample_mean(self, order: int) -> float:
        """Return the mean of `smooth` over the sample."""
        return float(self.counts[_REACH:-_REACH] @ self.smooth(order)) / self.n

    def valleys(self) -> Array:
        """Return the local minima of the estimate."""
        return self.modes_and_valleys()[1]

    def modes_and_valleys(self) -> tuple[Array, Array]:
        """Return the local maxima and the local minima of the estimate."""
        density = self.smooth(0)
        tilt = self.smooth(1) / np.where(density > 0, density, np.inf)
        grid = self.locate(_REACH + np.arange(len(tilt)))
        row, turns = find_valleys(grid, np.array([-tilt, tilt]), FLAT)
        return turns[row == 0], turns[row == 1]


def binned_estimate(x: ArrayLike, h: float, order: int = 0) -> tuple[Array, Array]:
    """Return a grid and, on it, a fast approximation to `kernel_estimate`.

    The grid has 32 nodes to a bandwidth, reaches 8 bandwidths beyond the data,
    and skips wider gaps, where the estimate vanishes.

    Examples
    --------
    >>> grid, density = binned_estimate([-1, 1], 1.0)
    >>> print(np.interp(0, grid, density).round(4))
    0.242
    """
    h, order = positive(h, "h"), count(order, "order", 0)
    binned = BinnedSample(np.sort(vector(x, "x")), h)
    grid = binned.locate(np.arange(len(binned.counts)))
    values = binned.smooth(order, margins=True) / h ** (order + 1)
    # The empty margins of two runs can overlap by a node or two.
    increasing = np.append(True, grid[1:] > np.maximum.accumulate(grid)[:-1])
    return grid[increasing], values[increasing]


@cache
def gaussian_taps(order: int) -> Array:
    """Return a derivative of the kernel at the nodes within its reach."""
    lags = np.arange(-_REACH, _REACH + 1) / NODES_PER_BANDWIDTH
    return normal_derivative(lags, order)
