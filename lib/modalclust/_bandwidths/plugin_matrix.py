"""Bandwidth matrices for the gradient: normal reference and two-stage plug-in.

The plug-in is that of Chacón and Duong (2013), with unconstrained pilots. The
asymptotic MISE of the gradient depends on ψ₆, the tensor ∫ f D⁶f. The best pilot
matrix for ψ₆ depends on ψ₈, and the pilot for ψ₈ is the one for a normal density.
"""

from itertools import chain, combinations, combinations_with_replacement

import numpy as np
from scipy.special import factorial

from modalclust._bandwidths.functionals import estimate_functional
from modalclust._checks import Array
from modalclust._progress import progress
from modalclust._theory.matrix_search import minimise_matrix
from modalclust._theory.mise import gradient_roughness

PILOT_ROWS = 2000  # above two dimensions, the most rows that enter the pair sums


def normal_matrix(x: Array) -> Array:
    """Return the matrix that is best for the gradient if the data are normal.

    Parameters
    ----------
    x
        The sample, (n, d).

    Examples
    --------
    >>> normal_matrix(np.indices((2, 2)).reshape(2, 4).T * [1, 2]).round(3).tolist()
    [[0.213, 0.0], [0.0, 0.852]]
    """
    return _normal_factor(*x.shape) * np.atleast_2d(np.cov(x.T))


def plugin_matrix(x: Array) -> Array:
    """Return the two-stage plug-in bandwidth matrix for the gradient.

    The matrix is chosen for the sphered data and transformed back, so it follows
    any change of units. In the plane a large sample is binned. In more dimensions
    the pilot estimates use at most 2000 rows, spread evenly from the centre out.
    Unlike `cluster`, this function does not set outliers aside.

    Parameters
    ----------
    x
        The sample, (n, d), with d from 2 to 6. `main_groups` has checked its spread.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(5000, 2))
    >>> bool(np.allclose(plugin_matrix(x), normal_matrix(x), atol=0.02))
    True
    """
    z, root = _sphere(x)
    n, d = z.shape
    if d > 2 and n > PILOT_ROWS:
        outwards = np.argsort((z**2).sum(1).round(9), kind="stable")
        z = z[outwards[((np.arange(PILOT_ROWS) + 0.5) * n / PILOT_ROWS).astype(int)]]
    with progress("bandwidth"):
        psi8 = estimate_functional(z, _normal_pilot(len(z), d, 8), 8)
        psi6 = estimate_functional(z, _pilot_matrix(psi8, len(z)), 6)
    H = root @ _amise_matrix(psi6, n) @ root.T
    return (H + H.T) / 2


def _sphere(x: Array) -> tuple[Array, Array]:
    """Return data z with mean 0 and covariance I, and R with x − mean = z Rᵀ."""
    columns = np.array(x.T, order="C")
    columns -= columns.mean(1, keepdims=True)
    sds = columns.std(1, ddof=1, keepdims=True)
    columns /= sds
    values, vectors = np.linalg.eigh(columns @ columns.T / (len(x) - 1))
    z = columns.T @ ((vectors / np.sqrt(values)) @ vectors.T)
    return z, sds * ((vectors * np.sqrt(values)) @ vectors.T)


def _normal_factor(n: int, d: int) -> float:
    return (4 / ((d + 4) * n)) ** (2 / (d + 6))


def _normal_pilot(n: int, d: int, order: int) -> Array:
    """The best pilot for ψ of this order, if the data are standard normal."""
    return 2 * (2 / ((d + order) * n)) ** (2 / (d + order + 2)) * np.eye(d)


def _pilot_matrix(psi8: Array, n: int) -> Array:
    """Minimise the squared bias of the estimate of ψ₆.

    The pairs i = j add D⁶φ_G(0)/n to it, and smoothing adds ½ Σ G_ab ψ₈[..., a, b].
    The two have opposite signs, and the best G comes nearest to cancelling them.
    """
    d = len(psi8)
    # The tensors are symmetric: take each distinct entry once, with its count.
    index = np.array(list(combinations_with_replacement(range(d), 6)))
    repeats = factorial(6) / factorial(np.eye(d)[index].sum(1)).prod(1)
    smoothing = psi8[tuple(index.T)].reshape(len(index), d * d) / 2
    pairs = combinations(combinations(range(6), 2), 3)
    paired = index[:, [three for three in pairs if len({*chain(*three)}) == 6]]
    factors = (paired @ [d, 1]).T.copy()  # places in a flattened d × d matrix
    start = _normal_pilot(n, d, 6)
    # The floor keeps the logarithm smooth if the two cancel exactly.
    floor = 1e-2 * repeats @ (smoothing @ start.ravel()) ** 2

    def squared_bias(G: Array) -> Array:
        # Isserlis's theorem gives the derivatives of a normal density at 0.
        a, b, c = np.linalg.inv(G).reshape(-1, d * d).T.copy().take(factors, axis=0)
        height = -1 / (n * np.sqrt(np.linalg.det(2 * np.pi * G)))
        at_zero = height * np.einsum("pig,pig,pig->ig", a, b, c)
        return repeats @ (at_zero + smoothing @ G.reshape(-1, d * d).T) ** 2 + floor

    return minimise_matrix(squared_bias, start)


def _amise_matrix(psi6: Array, n: int) -> Array:
    """Minimise the asymptotic MISE of the gradient: variance plus squared bias."""
    d = len(psi6)
    roughness = -np.trace(psi6).reshape(d * d, d * d)

    def amise(H: Array) -> Array:
        flat = H.reshape(-1, d * d)
        return gradient_roughness(H) / n + np.vecdot(flat @ roughness, flat) / 4

    return minimise_matrix(amise, _normal_factor(n, d) * np.eye(d))
