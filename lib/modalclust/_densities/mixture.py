"""Mixtures of normal densities: the known truth behind every simulation."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, softmax

from modalclust._checks import Array, IntArray, all_positive, count, finite, vector
from modalclust._densities.ascent import Landscape
from modalclust._densities.kernels import normal_derivative
from modalclust._densities.partition import Partition, Valleys, find_turns


class NormalMixture:
    """A weighted sum of normal densities, in any dimension.

    Parameters
    ----------
    weights
        Positive, with sum 1.
    means
        One number for each component, or one row of d numbers.
    variances
        One variance (not a standard deviation) for each component, or one
        d × d covariance matrix.

    Examples
    --------
    >>> model = NormalMixture([0.5, 0.5], [0, 4], [1, 1])
    >>> model.modes.round(3).tolist(), model.valleys.locations.round(3).tolist()
    ([0.001, 3.999], [2.0])
    """

    def __init__(
        self, weights: ArrayLike, means: ArrayLike, variances: ArrayLike
    ) -> None:
        self.weights = as_weights(weights)
        self.means, self.variances = _components(len(self.weights), means, variances)
        self.dimension: int = 1 if self.means.ndim == 1 else self.means.shape[1]
        # Modes and valleys are cached, so the parameters must not change.
        for parameter in (self.weights, self.means, self.variances):
            parameter.flags.writeable = False

    def __repr__(self) -> str:
        return (
            f"NormalMixture(weights={self.weights.tolist()}, "
            f"means={self.means.tolist()}, variances={self.variances.tolist()})"
        )

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density. In d > 1 dimensions the last axis has length d."""
        if self.dimension == 1:
            return self.derivative(x, 0)
        x = self._points(x)
        total = np.zeros(x.shape[:-1])
        roots = np.linalg.cholesky(self.variances)
        for weight, mean, root in zip(self.weights, self.means, roots, strict=True):
            z = (x - mean) @ np.linalg.inv(root).T
            total += weight * normal_derivative(z, 0).prod(-1) / root.diagonal().prod()
        return total

    def derivative(self, x: ArrayLike, order: int = 1) -> Array:
        """Return a derivative of the density. One dimension only."""
        sds = self._sds("derivative")
        offsets = finite(x, "x")[..., None] - self.means
        return normal_derivative(offsets, count(order, "order", 0), sds) @ self.weights

    def cdf(self, x: ArrayLike) -> Array:
        """Return the distribution function; x may be ±inf. One dimension only."""
        sds = self._sds("cdf")
        x = np.asarray(x, dtype=float)
        if np.isnan(x).any():
            raise ValueError("x must not hold NaN")
        return ndtr((x[..., None] - self.means) / sds) @ self.weights

    def sample(self, n: int, rng: np.random.Generator | int | None = None) -> Array:
        """Draw n points, as an array (n,) or (n, d). `rng` may be a seed."""
        n, rng = count(n, "n"), np.random.default_rng(rng)
        component = draw_components(self.weights, n, rng)
        if self.dimension == 1:
            noise = np.sqrt(self.variances)[component] * rng.standard_normal(n)
            return self.means[component] + noise
        noise = rng.standard_normal((n, self.dimension))
        for index, root in enumerate(np.linalg.cholesky(self.variances)):
            noise[component == index] = noise[component == index] @ root.T
        return self.means[component] + noise

    @cached_property
    def modes(self) -> Array:
        """The local maxima, in the order of their first coordinate."""
        on_line = self.dimension == 1
        modes = self._turning_points[::2] if on_line else self._landscape.modes()
        modes.flags.writeable = False
        return modes

    @cached_property
    def valleys(self) -> Valleys:
        """The local minima, with f, f″ and f‴ at each. One dimension only."""
        self._sds("valleys")
        at = self._turning_points[1::2]
        return Valleys(at, *(self.derivative(at, order) for order in (0, 2, 3)))

    @cached_property
    def partition(self) -> Partition:
        """The population clustering. One dimension only; see `predict`."""
        self._sds("partition")
        return Partition(self.valleys.locations)

    def predict(self, points: ArrayLike) -> IntArray:
        """Return the index of the mode that each point climbs to."""
        if self.dimension == 1:
            return self.partition.predict(points)
        points = self._points(points)
        labels = self._landscape.labels(points.reshape(-1, self.dimension), self.modes)
        return labels.reshape(points.shape[:-1])

    @cached_property
    def _landscape(self) -> Landscape:
        return Landscape(self.weights, self.means, self.variances)

    @cached_property
    def _turning_points(self) -> Array:
        """Mode, valley, mode, ..., mode."""
        sds = np.sqrt(self.variances)
        # Each component brings nodes on its own scale, however narrow it is.
        grid = np.unique(self.means + np.linspace(-12, 12, 4801)[:, None] * sds)
        turns = find_turns(self._log_slope(grid)[None], flat=1e-12 / sds.max())
        brackets = zip(grid[turns.before], grid[turns.after], strict=True)
        tolerance = 1e-15 * sds.min()
        return np.array(
            [brentq(self._log_slope, *b, xtol=tolerance, maxiter=500) for b in brackets]
        )

    def _log_slope(self, x: Array | float) -> Array:
        """Return f′/f, which keeps its sign where f itself underflows."""
        offsets = self.means - np.asarray(x)[..., None]
        log_heights = np.log(self.weights / np.sqrt(self.variances))
        shares = softmax(log_heights - offsets**2 / (2 * self.variances), axis=-1)
        return (shares * offsets / self.variances).sum(-1)

    def _sds(self, wanted: str) -> Array:
        if self.dimension > 1:
            raise ValueError(
                f"{wanted} is defined in one dimension only, "
                f"and this mixture has {self.dimension}"
            )
        return np.sqrt(self.variances)

    def _points(self, x: ArrayLike) -> Array:
        x = finite(x, "points")
        if x.shape[-1:] != (self.dimension,):
            raise ValueError(
                f"points must have {self.dimension} coordinates, not shape {x.shape}"
            )
        return x


def check_model(model: NormalMixture, dimension: int | None = None) -> None:
    """Refuse anything but a mixture, of the given dimension if there is one."""
    if not isinstance(model, NormalMixture):
        raise ValueError(
            f"model must be a NormalMixture, such as MODELS['M1'], not {model!r:.40}"
        )
    if dimension not in (None, model.dimension):
        raise ValueError(
            f"model must have dimension {dimension} here, but has {model.dimension}"
        )


def as_weights(weights: ArrayLike) -> Array:
    """Check and copy the weights of a mixture."""
    weights = all_positive(vector(weights, "weights"), "weights").copy()
    if abs(weights.sum() - 1) > 1e-8:
        raise ValueError(f"weights must sum to 1, not {weights.sum():.10g}")
    return weights


def draw_components(weights: Array, n: int, rng: np.random.Generator) -> IntArray:
    """Draw the component of each of n points."""
    levels, uniform = np.cumsum(weights[:-1]), rng.random(n)
    if len(levels) > 8:  # a search is quicker than comparisons only among many
        return np.searchsorted(levels, uniform)
    return (levels[:, None] < uniform).sum(0, np.uint8).astype(np.intp)


def _components(k: int, means: ArrayLike, variances: ArrayLike) -> tuple[Array, Array]:
    """Check and copy the means and variances of k components."""
    means = np.array(finite(means, "means"), ndmin=1)
    variances = np.array(finite(variances, "variances"), ndmin=1)
    if len(means) != k or means.ndim > 2 or means.size == 0:
        raise ValueError(f"means must hold one entry for each of the {k} weights")
    if means.size == k:
        if variances.size != k:
            raise ValueError(f"variances must hold one number for each of {k} weights")
        return means.ravel(), all_positive(variances.ravel(), "variances")
    shape = (k, means.shape[1], means.shape[1])
    if variances.shape != shape:
        raise ValueError(f"variances must have shape {shape}, not {variances.shape}")
    for index, matrix in enumerate(variances):
        if not is_covariance(matrix):
            raise ValueError(f"variances[{index}] is not symmetric positive definite")
    return means, variances


def is_covariance(matrix: Array) -> bool:
    """Tell whether a square matrix is symmetric and positive definite."""
    if (matrix.diagonal() <= 0).any():
        return False
    # Judge the correlations, so that the columns' units do not matter.
    sds = np.sqrt(matrix.diagonal())
    correlations = matrix / np.outer(sds, sds)
    return bool(
        np.allclose(correlations, correlations.T, rtol=0, atol=1e-8)
        and np.linalg.eigvalsh(correlations)[0] > 1e-14
    )
