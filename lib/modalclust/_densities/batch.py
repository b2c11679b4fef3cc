"""Many kernel estimates at once, by FFT: the fast form of `binned`, for simulations.

`BinnedBatch` takes every sample through the same bandwidths. `BinnedRows` gives each
sample a bandwidth of its own. Both list valleys as `padded_rows` does.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from modalclust._checks import Array
from modalclust._densities.binned import (
    FLAT,
    NODES_PER_BANDWIDTH,
    BinnedSample,
    gaussian_taps,
)
from modalclust._densities.kernels import gaussian_slope
from modalclust._densities.partition import find_valleys, padded_rows

# An FFT leaves noise of about 1e-16 of its largest possible output.
_ROUND_OFF = 1e-13
_WIDEST_GAP = 10  # bandwidths; in a wider one the estimate sinks towards that noise
_LONGEST = 300  # bandwidths from the middle of a sample to its ends


class BinnedBatch:
    """Samples binned on one even grid, a row of counts for each."""

    def __init__(self, grid: Array, counts: Array) -> None:
        # No valley lies beyond the data.
        used = np.flatnonzero(counts.any(0))
        inside = slice(max(used[0] - 1, 0), used[-1] + 2)
        self.grid, self._step = grid[inside], grid[1] - grid[0]
        self.shares = counts[:, inside] / counts.sum(1, keepdims=True)
        self._spectra: dict[int, Array] = {}

    def smooth(self, taps: Array, rows: np.ndarray | slice = slice(None)) -> Array:
        """Convolve some rows of shares with taps whose middle one is at lag 0."""
        nodes, reach = len(self.grid), len(taps) // 2
        # Padding keeps the kernel from wrapping round. A few sizes serve all kernels.
        padding = -(-reach // 256) * 256
        size = fft.next_fast_len(max(nodes + padding, len(taps)), real=True)
        if size not in self._spectra:
            self._spectra[size] = fft.rfft(self.shares, size)
        kernel = fft.rfft(taps, size)
        # A smooth kernel leaves nothing of the high frequencies.
        top = np.flatnonzero(np.abs(kernel) >= 1e-15 * np.abs(kernel).max())[-1] + 1
        product = self._spectra[size][rows, :top] * kernel[:top]
        return fft.irfft(product, size)[:, reach : reach + nodes]

    def valleys(self, ladder: Array, kernel_slope: Callable[[Array], Array]) -> Array:
        """Return the valleys by bandwidth, sample and position."""
        samples = len(self.shares)
        lags = np.arange(1 - len(self.grid), len(self.grid)) * self._step
        rows, owners, places = np.arange(samples), [], []
        for rung in np.argsort(ladder):
            taps = kernel_slope(lags / ladder[rung])
            unused = np.argmax(np.abs(taps) > 1e-17 * taps.max())
            slopes = self.smooth(taps[unused : len(taps) - unused], rows)
            row, place = find_valleys(self.grid, slopes, _ROUND_OFF * taps.max())
            owners.append(rung * samples + rows[row])
            places.append(place)
            if kernel_slope is gaussian_slope:  # then one mode stays one as h grows
                rows = rows[np.unique(row)]
                if len(rows) == 0:
                    break
        table = padded_rows(owners, places, len(ladder) * samples)
        return table.reshape(len(ladder), samples, table.shape[1])


class BinnedRows:
    """What `BinnedSample` gives for each row of sorted samples, at that row's h.

    A row too sparse or too long for an FFT is handed to `BinnedSample` itself.
    """

    def __init__(self, ordered: Array) -> None:
        self._ordered, self._radii = ordered, (ordered[:, -1] - ordered[:, 0]) / 2
        self._centres = ordered[:, 0] + self._radii
        gaps = np.diff(ordered, prepend=ordered[:, :1])
        self._least_h = np.maximum(gaps.max(1) / _WIDEST_GAP, self._radii / _LONGEST)
        # The sum of (t − x)₊ over a sample, at each point t of that sample.
        self._ramps = np.cumsum(gaps * np.arange(ordered.shape[1]), axis=1)
        self._centred = ordered - self._centres[:, None]

    def sample_mean(self, h: Array, order: int) -> Array:
        """Return each row's mean of h^(order + 1) times a derivative."""
        batch = self._bin(h)
        means = np.vecdot(batch.shares, batch.smooth(gaussian_taps(order)))
        for i in np.flatnonzero(h < self._least_h):
            means[i] = BinnedSample(self._ordered[i], h[i]).sample_mean(order)
        return means

    def valleys(self, h: Array) -> Array:
        """Return a row of valleys for each sample."""
        batch, slow = self._bin(h), np.flatnonzero(h < self._least_h)
        density, slope = (batch.smooth(gaussian_taps(order)) for order in (0, 1))
        tilt = slope / np.where(density > _ROUND_OFF, density, np.inf)
        tilt[slow] = 0
        row, place = find_valleys(batch.grid, tilt, FLAT)
        owners, places = [row], [self._centres[row] + place * h[row]]
        for i in slow:
            places.append(BinnedSample(self._ordered[i], h[i]).valleys())
            owners.append(np.full(len(places[-1]), i))
        return padded_rows(owners, places, len(h))

    def _bin(self, h: Array) -> BinnedBatch:
        """Bin every row linearly, on one grid in units of its own h.

        A node's share of a point x is a second difference of (t − x)₊. So the cost
        depends on the number of nodes, and hardly on that of the points.
        """
        h, radii = np.maximum(h, self._least_h)[:, None], self._radii[:, None]
        half = int((radii / h).max() * NODES_PER_BANDWIDTH) + 3
        grid = np.arange(-half, half + 1) / NODES_PER_BANDWIDTH
        sums = np.array(list(map(np.interp, grid * h, self._centred, self._ramps)))
        sums += self._ordered.shape[1] * np.maximum(grid * h - radii, 0)
        reached = np.abs(grid[1:-1]) < radii / h + 1 / NODES_PER_BANDWIDTH
        return BinnedBatch(grid[1:-1], np.diff(sums, 2) * reached)
