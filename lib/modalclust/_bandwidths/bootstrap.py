"""The bootstrap selector: simulate the EDM under pilot densities, and minimise it.

This method is the book's own. Its constants were set on simulated samples that
have no part in its evaluation. Lengths are in units of the plug-in bandwidth.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import softmax

from modalclust._bandwidths.em import SIZES, fit_mixtures
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._checks import Array
from modalclust._densities.batch import BinnedBatch
from modalclust._densities.binned import linear_bins
from modalclust._densities.kernels import gaussian_slope
from modalclust._densities.partition import find_valleys
from modalclust._distance.matching import interval_distances

_LADDER = 2 ** (np.arange(-8, 14) / 6)  # the candidates, from 0.4 to 4.5
_RESAMPLES = 16  # from each pilot
_TEMPERATURE = 3  # flattens Akaike's weights, so that no one fit decides
_DOUBT = 0.25  # many components often mean a shape that is not normal at all
_KERNEL_PILOTS = {1.0: 0.15, 1.4: 0.15}  # bandwidth: weight, the mixtures' being 1
_PULL = 0.1  # towards the plug-in bandwidth
_STEP, _MARGIN, _MAX_NODES = 1 / 6, 3, 6000


@dataclass(frozen=True, eq=False)
class BootstrapCriterion:
    """The workings of the bootstrap selector.

    Attributes
    ----------
    plugin, bandwidths
        The plug-in bandwidth, and the candidates around it.
    grid, pilots
        Points on the line, and a row of density values for each pilot: mixtures
        of one to six normals, then two kernel estimates.
    weights
        The weight of each pilot. They sum to 1.
    resampled, observed
        A row for each pilot and a column for each candidate: the distance from
        the pilot's clustering, averaged over samples drawn from it, and for the
        real sample.
    """

    plugin: float
    bandwidths: Array
    grid: Array
    pilots: Array
    weights: Array
    resampled: Array
    observed: Array

    @property
    def curve(self) -> Array:
        """The estimated distance in measure at each candidate."""
        return self.weights @ (self.resampled + self.observed) / 2

    def minimiser(self, curve: Array | None = None) -> float:
        """Return the candidate that is best by `curve`, or by a curve of your own.

        The curve is smoothed first, which keeps the choice away from a cliff.
        """
        curve = self.curve if curve is None else curve
        smooth = gaussian_filter1d(curve, 1, mode="nearest") + 1e-6
        score = np.log(smooth) + _PULL * np.log(self.bandwidths / self.plugin) ** 2
        return float(self.bandwidths[score.argmin()])


class TooWideError(ValueError):
    """The sample spans too many bandwidths to be resampled on one grid."""


def bootstrap_bandwidth(ordered: Array) -> tuple[float, list[str]]:
    """Return the selector's bandwidth for a sorted sample, and any note on it."""
    try:
        return build_criterion(ordered).minimiser(), []
    except TooWideError as reason:
        note = f"The plug-in bandwidth is used, because {reason}."
        return two_stage_plugin(ordered, 1), [note]


def build_criterion(ordered: Array) -> BootstrapCriterion:
    """Fit the pilots to a sorted sample, and score every candidate against each."""
    plugin, centre = two_stage_plugin(ordered, 1), ordered.mean()
    z = (ordered - centre) / plugin
    # Turn the longer tail to the right, so that x and −x get the same resamples.
    side = 1 if (z * z) @ z >= 0 else -1
    z = side * z[::side]
    # A few far points hold little mass, and would stretch the grid.
    trimmed = len(z) // 1000
    low, high = z[trimmed] - _MARGIN, z[-1 - trimmed] + _MARGIN
    z = z[np.searchsorted(z, low + 2 * _STEP) : np.searchsorted(z, high - 2 * _STEP)]
    if high - low > _MAX_NODES * _STEP:
        raise TooWideError(
            f"the sample spans over {_MAX_NODES * _STEP:,.0f} plug-in bandwidths, "
            "too many to resample"
        )
    grid = np.arange(low, high + 2 * _STEP, _STEP)
    counts = linear_bins((z - low) / _STEP, len(grid))
    masses, weights = _pilots(z, grid, counts)
    observed, resampled = _distances(grid, counts, masses)
    return BootstrapCriterion(
        plugin,
        plugin * _LADDER,
        centre + side * plugin * grid[::side],
        masses[:, ::side] / (_STEP * plugin),
        weights,
        resampled,
        observed,
    )


def _pilots(z: Array, grid: Array, counts: Array) -> tuple[Array, Array]:
    """Return each pilot's mass at every node, and the pilots' weights."""
    coarse = linear_bins((z - grid[0]) / (2 * _STEP), len(grid[::2]))
    log_likelihoods, mixtures = fit_mixtures(grid[::2], coarse, grid)
    parameters = 3 * SIZES - 1
    weights = softmax((log_likelihoods - parameters) / _TEMPERATURE)
    weights[SIZES > 3] *= _DOUBT
    weights = np.append(weights, list(_KERNEL_PILOTS.values()))
    kernels = [
        gaussian_filter1d(counts, g / _STEP, mode="constant", truncate=8)
        for g in _KERNEL_PILOTS
    ]
    masses = np.vstack([mixtures, kernels])
    return masses / masses.sum(1, keepdims=True), weights / weights.sum()


def _distances(grid: Array, counts: Array, masses: Array) -> tuple[Array, Array]:
    """Measure the sample, and each pilot's own resamples, against that pilot."""
    # NumPy never changes RandomState's algorithms, as it does Generator's. So the
    # same data give the same bandwidth under every version.
    rng = np.random.RandomState(np.random.PCG64(0))
    draws = [rng.multinomial(round(counts.sum()), row, _RESAMPLES) for row in masses]
    batch = BinnedBatch(grid, np.vstack([counts, *draws]))
    valleys = batch.valleys(_LADDER, gaussian_slope)
    distances = np.empty((len(masses), len(_LADDER), 1 + _RESAMPLES))
    for pilot, row in enumerate(masses):
        own = [0, *range(1 + pilot * _RESAMPLES, 1 + (pilot + 1) * _RESAMPLES)]
        cdf = np.cumsum(row) - row / 2
        levels = np.interp(valleys[:, own], grid, cdf, right=1)
        slopes = np.diff(np.log(row + 1e-300))
        truth = find_valleys(np.cumsum(row), slopes[None], 1e-9)[1]
        distances[pilot] = interval_distances(truth, levels)
    return distances[..., 0], distances[..., 1:].mean(2)
