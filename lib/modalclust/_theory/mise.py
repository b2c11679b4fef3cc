"""Integrated squared error of the estimated slope or gradient, for a normal mixture."""

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, all_positive, count
from modalclust._densities.kernels import GAUSSIAN, Kernel, normal_derivative
from modalclust._densities.matrix_kde import as_matrix
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._theory.matrix_search import minimise_matrix


def gradient_mise(model: NormalMixture, n: int, h: ArrayLike) -> Array:
    """Return the exact MISE of the slope of the Gaussian kernel estimate.

    Examples
    --------
    >>> standard = NormalMixture([1], [0], [1])
    >>> print(gradient_mise(standard, 100, 0.5).round(5))
    0.01584
    """
    check_model(model, 1)
    return _mise(model, count(n, "n"), all_positive(h, "h")[..., None, None] ** 2)


def gradient_mise_bandwidth(model: NormalMixture, n: int) -> float:
    """Return the minimiser of `gradient_mise`, the paper's h_MISE,1.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> round(gradient_mise_bandwidth(MODELS["M1"], 1000), 5)
    0.18174
    """
    check_model(model, 1)
    if count(n, "n") > 1e15:  # round-off then outweighs what the limit leaves out
        return gradient_amise_bandwidth(model, n)
    return float(np.sqrt(mise_matrix(model, n)[0, 0]))


def gradient_amise(
    model: NormalMixture, n: int, h: ArrayLike, kernel: Kernel = GAUSSIAN
) -> Array:
    """Return the large-sample form of `gradient_mise`, for any kernel.

    Examples
    --------
    >>> standard = NormalMixture([1], [0], [1])
    >>> print(gradient_amise(standard, 100, 0.5).round(5))
    0.01955
    """
    n, h = count(n, "n"), all_positive(h, "h")
    squared_bias = kernel.second_moment**2 * _third_roughness(model) * h**4 / 4
    return kernel.slope_roughness / (n * h**3) + squared_bias


def gradient_amise_bandwidth(
    model: NormalMixture, n: int, kernel: Kernel = GAUSSIAN
) -> float:
    """Return the minimiser of `gradient_amise`, the paper's h_AMISE,1.

    Examples
    --------
    >>> round(gradient_amise_bandwidth(NormalMixture([1], [0], [1]), 100), 4)
    0.5017
    """
    curvature = kernel.second_moment**2 * _third_roughness(model)
    return float(3 * kernel.slope_roughness / (curvature * count(n, "n"))) ** (1 / 7)


def matrix_mise(model: NormalMixture, n: int, bandwidth: ArrayLike) -> float:
    """Return the exact MISE of the gradient of the Gaussian kernel estimate.

    `bandwidth` is a matrix H, or the h of H = h²I. The formula is that of Chacón,
    Duong and Wand (2011).

    Examples
    --------
    >>> from modalclust import MODELS
    >>> round(matrix_mise(MODELS["M7"], 1000, 0.3), 4)
    0.0344
    """
    check_model(model)
    return float(_mise(model, count(n, "n"), as_matrix(bandwidth, model.dimension)))


def mise_matrix(model: NormalMixture, n: int, matrix: str = "full") -> Array:
    """Return the minimiser of `matrix_mise`, the paper's H_MISE,1.

    `matrix` names the class to search: "scalar", "diagonal" or "full".

    Examples
    --------
    >>> from modalclust import MODELS
    >>> mise_matrix(MODELS["M7"], 1000).round(5).tolist()
    [[0.07831, 0.03781], [0.03781, 0.1071]]
    """
    check_model(model)
    n, d = count(n, "n"), model.dimension
    spreads = np.linalg.eigvalsh(model.variances.reshape(-1, d, d))
    # The MISE can have several local minima, so scan before refining.
    widest = np.ptp(model.means, axis=0).max() + 3 * np.sqrt(spreads.max())
    narrowest = np.sqrt(spreads.min()) * n ** (-1 / (d + 6)) / 2
    scan = np.geomspace(narrowest, widest, 60)[:, None, None] ** 2 * np.eye(d)
    start = scan[_mise(model, n, scan).argmin()]
    return minimise_matrix(lambda H: _mise(model, n, H), start, matrix)


def _mise(model: NormalMixture, n: int, H: Array) -> Array:
    """Return the exact MISE of the gradient, for each matrix of a stack."""
    return (
        gradient_roughness(H) / n
        + (1 - 1 / n) * _inner_product(model, 2 * H)
        - 2 * _inner_product(model, H)
        + _inner_product(model, 0 * H)
    )


def gradient_roughness(H: Array) -> Array:
    """Return the integrated square of the kernel's gradient, for each matrix."""
    trace = np.linalg.trace(np.linalg.inv(H))
    return trace / np.sqrt(np.linalg.det(4 * np.pi * H)) / 2


def _inner_product(model: NormalMixture, added: Array) -> Array:
    """Integrate ∇f against the gradient of f smoothed by the covariance `added`.

    Two normal densities integrate to a third, so each pair of components gives
    minus the Laplacian of one normal density (Marron and Wand 1992).
    """
    d = model.dimension
    means, variances = model.means.reshape(-1, d), model.variances.reshape(-1, d, d)
    offsets = means[:, None] - means
    covariances = variances[:, None] + variances + added[..., None, None, :, :]
    precisions = np.linalg.inv(covariances)
    pulls = np.einsum("...abij,abj->...abi", precisions, offsets)
    heights = np.exp((pulls * offsets).sum(-1) / -2)
    heights /= np.sqrt(np.linalg.det(2 * np.pi * covariances))
    terms = heights * (np.linalg.trace(precisions) - (pulls**2).sum(-1))
    return terms @ model.weights @ model.weights


def _third_roughness(model: NormalMixture) -> float:
    """Return the integral of f‴², in the same way."""
    check_model(model, 1)
    offsets = model.means[:, None] - model.means
    sds = np.sqrt(model.variances[:, None] + model.variances)
    return -float(normal_derivative(offsets, 6, sds) @ model.weights @ model.weights)
