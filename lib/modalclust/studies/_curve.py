"""The expected distance in measure as a function of h, by simulation.

Draw a sample, find the valleys of its estimate at each h, and measure the distance
from their partition to the true one. The EDM is the mean over many such samples.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from modalclust import GAUSSIAN, Kernel, NormalMixture
from modalclust._checks import Array, IntArray, all_positive, count, vector
from modalclust._densities.batch import BinnedBatch
from modalclust._densities.binned import linear_bins
from modalclust._densities.blend import Blend
from modalclust._densities.mixture import check_model
from modalclust._distance.matching import interval_distances
from modalclust.studies._replicates import SEED, replicate_rng, run_batches

LARGEST_SAMPLE = 100_000
_MAX_NODES = 200_000
_MAIN = 0.01


def curves(
    model: NormalMixture, grid: Array, counts: list[Array], h: Array, kernel: Kernel
) -> tuple[Array, IntArray, IntArray]:
    """Return the distance, the modes and the main clusters: by sample, and by h."""
    if kernel.slope is None:
        raise ValueError("kernel needs its slope function to be simulated")
    valleys = BinnedBatch(grid, np.array(counts)).valleys(h, kernel.slope)
    distances, masses = score(model, valleys)
    return distances.T, np.isfinite(valleys).sum(2).T + 1, (masses >= _MAIN).sum(2).T


def score(model: NormalMixture | Blend, valleys: Array) -> tuple[Array, Array]:
    """Compare rows of valleys, padded with inf, with the population clustering.

    Returns each row's distance in measure, and the masses of its clusters.
    """
    # A cluster's mass is the rise of the distribution function between valleys.
    found, levels = np.isfinite(valleys), np.ones(valleys.shape)
    levels[found] = model.cdf(valleys[found])
    truth = model.cdf(model.partition.boundaries)
    return interval_distances(truth, levels), np.diff(levels, prepend=0, append=1)


@dataclass(frozen=True, eq=False)
class EdmCurve:
    """Simulated distances in measure.

    Attributes
    ----------
    bandwidths
        The values of h.
    distances, mode_counts
        A row for each replicate and a column for each h: the distance from the
        population clustering, and the number of modes of the estimate.
    main_counts
        From `edm_curve`, the number of clusters that hold at least 1% of the mass.
    """

    bandwidths: Array
    distances: Array
    mode_counts: IntArray
    main_counts: IntArray | None = None

    @property
    def mean(self) -> Array:
        """The estimated EDM at each h."""
        return self.distances.mean(0)

    @property
    def se(self) -> Array:
        """The Monte Carlo standard error of `mean`."""
        return self.distances.std(0, ddof=1) / np.sqrt(len(self.distances))


def edm_curve(
    model: NormalMixture,
    n: int,
    bandwidths: ArrayLike,
    replicates: int = 1000,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    kernel: Kernel = GAUSSIAN,
    progress: bool = True,
) -> EdmCurve:
    """Simulate the EDM at each bandwidth, on the same samples for all.

    Above n = 100,000 the counts on a fine grid are drawn directly, so the cost
    stops growing with n. That grid, and so the draws, depend on the bandwidths.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> curve = edm_curve(MODELS["M5"], 1000, [0.17, 2.0], replicates=20)
    >>> curve.mode_counts[0].tolist(), curve.mean.round(2).tolist()
    ([3, 1], [0.02, 0.49])
    """
    check_model(model, 1)
    n, replicates = count(n, "n"), count(replicates, "replicates", 2)
    bandwidths = all_positive(vector(bandwidths, "bandwidths"), "bandwidths").copy()
    grid = fine_grid(model, n, bandwidths * np.sqrt(kernel.second_moment))
    edges = np.concatenate([[-np.inf], (grid[1:] + grid[:-1]) / 2, [np.inf]])
    masses = np.diff(model.cdf(edges)).clip(0)

    def draw(rng: np.random.Generator) -> Array:
        if n > LARGEST_SAMPLE:
            return rng.multinomial(n, masses / masses.sum()).astype(float)
        return counts_at(grid, model.sample(n, rng))

    def work(indices: range) -> tuple[Array, IntArray, IntArray]:
        counts = [draw(replicate_rng(seed, i)) for i in indices]
        return curves(model, grid, counts, bandwidths, kernel)

    parts = run_batches(work, range(replicates), n_jobs, progress, "EDM curve")
    return EdmCurve(bandwidths, *map(np.concatenate, zip(*parts, strict=True)))


def fine_grid(model: NormalMixture, n: int, kernel_sds: Array) -> Array:
    """Return nodes that cover any sample and resolve the narrowest kernel."""
    step = min(kernel_sds.min() / 8, np.median(kernel_sds) / 32)
    # A component puts a point beyond this many sds in under one sample in 10,000.
    reach = np.sqrt(2 * np.log(1e3 * n)) * np.sqrt(model.variances)
    low, high = (model.means - reach).min(), (model.means + reach).max()
    nodes = max(int((high - low) / step) + 2, 256)
    if nodes > _MAX_NODES:
        raise ValueError(
            f"the bandwidths are too small for the range of this model: the grid "
            f"would have {nodes:,} nodes, and the limit is {_MAX_NODES:,}"
        )
    return np.linspace(low, high, nodes)


def counts_at(grid: Array, x: Array) -> Array:
    """Share each point of a sample between the nodes on either side."""
    positions = (x - grid[0]) / (grid[1] - grid[0])
    return linear_bins(positions.clip(1, len(grid) - 2), len(grid))
