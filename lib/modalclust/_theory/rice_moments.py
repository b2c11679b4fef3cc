"""The five moments that Rice's formula needs, for the Gaussian kernel.

With u = (x − X)/h, let A = φ′(u) and B = φ″(u). The moments are the means of
A, B, A², AB and B² over one observation X.
"""

from collections.abc import Callable

import numpy as np

from modalclust._checks import Array
from modalclust._densities.kernels import normal_derivative
from modalclust._densities.mixture import NormalMixture

_STEP = 1 / 8  # of a bandwidth, between the points that a density is binned on
_U: Array = _STEP * np.arange(-41.0, 42.0)


def mixture_moments(model: NormalMixture, x: Array, h: Array) -> Array:
    """Return the moments in closed form. The arguments x and h broadcast.

    Under one component u is normal. Multiplied by φ(u) or φ(u)², its density is
    normal again, and what remains is the mean of a polynomial.
    """
    total = np.zeros((5, *np.broadcast(x, h).shape))
    for weight, mean, variance in zip(
        model.weights, model.means, model.variances, strict=True
    ):
        centre, spread = (x - mean) / h, variance / h**2
        size, m, mm, v = _tilted(centre, spread, 1, weight)
        total[0] -= size * m
        total[1] += size * (mm + (v - 1))
        size, m, mm, v = _tilted(centre, spread, 2, weight)
        total[2] += size * (mm + v)
        total[3] -= size * m * (mm + (3 * v - 1))
        total[4] += size * (mm * (mm + (6 * v - 2)) + (3 * v * v - 2 * v + 1))
    return total


def _tilted(
    centre: Array, spread: Array, power: int, weight: float
) -> tuple[Array, Array, Array, Array]:
    """Write weight · φᵖ · N(centre, spread) as size · N(m, v); also return m²."""
    shrink = 1 / (1 + power * spread)
    m = centre * shrink
    mm = m * m
    # The floor, far below any real value, keeps clear of slow subnormal numbers.
    size = np.exp(np.maximum(mm * (-power / 2 / shrink), -150 * power))
    size *= weight * np.sqrt(shrink / (2 * np.pi) ** power)
    return size, m, mm, spread * shrink


def binned_moments(integral: Callable[[Array], Array], x: Array, h: Array) -> Array:
    """Return the moments of any density, from the integral of its F.

    A second difference of that integral is the mass that linear binning gives to a
    point, so a hill far narrower than the step keeps both its mass and its place.
    """
    masses = np.diff(integral(x[:, None] + h[..., None] * _U), 2).clip(0)
    a, b = normal_derivative(-_U[1:-1], 1), normal_derivative(_U[1:-1], 2)
    return np.inner([a, b, a * a, a * b, b * b], masses) / (_STEP * h)
