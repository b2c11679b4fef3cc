"""Theorem 1 and Corollary 1: the AEDM, its two bounds, and their minimisers.

At a valley the estimated slope has bias μ₂(K) f‴ h²/2 and variance R(K′) f/(n h³).
The AEDM is the sum over the valleys of f/f″ times ψ(bias, variance).

Every function takes a one-dimensional mixture, or just the `Valleys` of a density.
"""

from collections.abc import Callable
from math import erf, exp, log, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from modalclust._checks import Array, all_positive, count
from modalclust._densities.kernels import GAUSSIAN, Kernel
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._densities.partition import Valleys
from modalclust._theory import folded_normal
from modalclust._theory.folded_normal import MEAN_ABS_Z, psi

Model = NormalMixture | Valleys
_Terms = tuple[Array, Array, Array]


def aedm(model: Model, n: int, h: ArrayLike, kernel: Kernel = GAUSSIAN) -> Array:
    """Return the asymptotic expected distance in measure, at each h.

    It is 0 for a density with one mode.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> aedm(MODELS["M1"], 1000, [0.1, 0.2]).round(4).tolist()
    [0.0388, 0.0262]
    """
    return _sum_over_valleys(psi, model, n, h, kernel)


def _sum_over_valleys(
    mean_size: Callable[[Array, Array], Array],
    model: Model,
    n: int,
    h: ArrayLike,
    kernel: Kernel,
) -> Array:
    """Theorem 1: a boundary costs f/f″ times the mean size of the slope's error."""
    weight, bias, sd = _terms(model, n, kernel)
    h = all_positive(h, "h")[..., None]
    return mean_size(bias * h**2, sd**2 / h**3) @ weight


def _terms(model: Model, n: int, kernel: Kernel) -> _Terms:
    """Return, at each valley, f/f″ and the size of the slope's bias and sd at h = 1."""
    valleys = _valleys(model)
    # A boundary costs nothing where there is no mass to misplace.
    costly = valleys.density > 1e-290
    density, second = valleys.density[costly], valleys.second[costly]
    if (second <= 0).any():
        raise ValueError(
            f"the second derivative must be positive at a valley, not {second.min():g}"
        )
    return (
        density / second,
        kernel.second_moment * np.abs(valleys.third[costly]) / 2,
        np.sqrt(kernel.slope_roughness * density / count(n, "n")),
    )


def ab1(model: Model, n: int, h: ArrayLike, kernel: Kernel = GAUSSIAN) -> Array:
    """Return the bound on `aedm` that comes from the linear bound on ψ."""
    return _sum_over_valleys(folded_normal.psi_linear_bound, model, n, h, kernel)


def ab2(model: Model, n: int, h: ArrayLike, kernel: Kernel = GAUSSIAN) -> Array:
    """Return the bound on `aedm` that comes from the quadratic bound on ψ."""
    return _sum_over_valleys(folded_normal.psi_quadratic_bound, model, n, h, kernel)


class NoMinimiserError(ValueError):
    """The criterion has no finite, unique minimiser."""


def aedm_bandwidth(model: Model, n: int, kernel: Kernel = GAUSSIAN) -> float:
    """Return the minimiser of `aedm`.

    Raises
    ------
    ValueError
        If there is none: the density has one mode, or f‴ = 0 at every valley.
        So do `ab1_bandwidth` and `ab2_bandwidth`.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> round(aedm_bandwidth(MODELS["M1"], 1000), 5)
    0.16681
    """
    weight, bias, sd = _minimisable_terms(model, n, kernel)
    # Plain floats, for a few valleys are too few to repay the cost of arrays.
    pairs = list(zip((weight * sd).tolist(), (bias / sd).tolist(), strict=True))

    def slope(log_h: float) -> float:
        # h^(5/2) times the AEDM's derivative. It increases, so it has one root.
        total = 0.0
        for size, ratio in pairs:
            u = ratio * exp(3.5 * log_h)
            rise, fall = 2 * u * erf(u / sqrt(2)), 1.5 * MEAN_ABS_Z * exp(-u * u / 2)
            total += size * (rise - fall)
        return total

    # The root lies where the weighted mean of u is between 0.35 and 1.
    high = log((weight @ sd) / (weight @ bias)) / 3.5
    return exp(brentq(slope, high - 0.3, high))


def ab1_bandwidth(model: Model, n: int, kernel: Kernel = GAUSSIAN) -> float:
    """Return the minimiser of `ab1`, in closed form."""
    weight, bias, sd = _minimisable_terms(model, n, kernel)
    # AB1 = A h^(-3/2) + B h² is least where h^(7/2) = 3A / (4B).
    noise, drift = MEAN_ABS_Z * (weight @ sd), weight @ bias
    return float(3 * noise / (4 * drift)) ** (2 / 7)


def ab2_bandwidth(model: Model, n: int, kernel: Kernel = GAUSSIAN) -> float:
    """Return the minimiser of `ab2`, in closed form."""
    weight, bias, sd = _minimisable_terms(model, n, kernel)
    # AB2 = A h^(-3/2) + C h^(11/2) is least where h⁷ = 3A / (11C).
    noise = MEAN_ABS_Z * (weight @ sd)
    drift = weight @ (bias * (bias / sd)) / np.sqrt(2 * np.pi)
    return float(3 * noise / (11 * drift)) ** (1 / 7)


def _valleys(model: Model) -> Valleys:
    if isinstance(model, Valleys):
        return model
    check_model(model, 1)
    return model.valleys


def _minimisable_terms(model: Model, n: int, kernel: Kernel) -> _Terms:
    (weight, bias, sd), valleys = _terms(model, n, kernel), _valleys(model)
    if len(valleys) == 0:
        raise NoMinimiserError(
            "the density has one mode, so the AEDM is 0 for every h "
            "and has no minimiser (Remark 1)"
        )
    if len(weight) == 0:
        raise NoMinimiserError(
            "the density vanishes at every valley, so the AEDM is 0 for every h "
            "and has no minimiser"
        )
    # f‴ in the valley's own units, where round-off is easy to recognise.
    skew = bias * weight**1.5 / valleys.density.max()
    if skew.max() < 1e-9 * kernel.second_moment:
        raise NoMinimiserError(
            "the third derivative is 0 at every valley, so the AEDM falls for ever "
            "as h grows and has no minimiser (Remark 4)"
        )
    return weight, bias, sd
