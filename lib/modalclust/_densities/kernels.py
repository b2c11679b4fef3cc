"""Kernels, and the derivatives of the normal density."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import factorial, pi, sqrt

import numpy as np
from numpy.polynomial import Polynomial
from scipy.special import eval_hermitenorm

from modalclust._checks import Array, positive


def normal_derivative(x: Array, order: int, sd: Array | float = 1.0) -> Array:
    """Return a derivative of the N(0, sd²) density at x."""
    # The density is 0 to machine precision beyond 40; clipping avoids 0 · inf.
    z = np.minimum(np.maximum(x / sd, -40), 40)
    density = np.exp(z * z / -2) / (sqrt(2 * pi) * sd)
    if order == 0:
        return density
    return eval_hermitenorm(order, z) * density / (-sd) ** order


def normal_roughness(order: int) -> float:
    """Return the integral of the squared derivative of the N(0, 1) density."""
    return factorial(2 * order) / (2 ** (2 * order + 1) * factorial(order) * sqrt(pi))


@dataclass(frozen=True)
class Kernel:
    """What the theory needs to know of a symmetric kernel K.

    Parameters
    ----------
    second_moment
        μ₂(K), the integral of x² K(x).
    slope_roughness
        R(K′), the integral of K′(x)².
    slope
        The function K′. Only simulations need it.

    Examples
    --------
    >>> biweight = Kernel(second_moment=1 / 7, slope_roughness=15 / 7)
    >>> round(GAUSSIAN.slope_roughness, 5)
    0.14105
    """

    second_moment: float
    slope_roughness: float
    slope: Callable[[Array], Array] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        positive(self.second_moment, "second_moment")
        positive(self.slope_roughness, "slope_roughness")


def gaussian_slope(x: Array) -> Array:
    return normal_derivative(x, 1)


# The fifth power is the lowest that gives four continuous derivatives at ±1.
_BUMP = Polynomial([1, 0, -1]) ** 5 * (693 / 512)


def _compact_slope(x: Array) -> Array:
    return np.where(np.abs(x) < 1, _BUMP.deriv()(x), 0.0)


GAUSSIAN = Kernel(1.0, normal_roughness(1), gaussian_slope)
COMPACT = Kernel(1 / 13, float((_BUMP.deriv() ** 2).integ(lbnd=-1)(1)), _compact_slope)
