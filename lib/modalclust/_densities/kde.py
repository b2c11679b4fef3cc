"""The Gaussian kernel estimate: the mean of normal densities, one on each point."""

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, count, finite, positive, vector
from modalclust._densities.kernels import normal_derivative
from modalclust._rows import blocks


def kernel_estimate(x: ArrayLike, h: float, points: ArrayLike, order: int = 0) -> Array:
    """Return the kernel estimate of a density, or a derivative of it, exactly.

    Parameters
    ----------
    x
        A one-dimensional sample.
    h
        The bandwidth: the standard deviation of the Gaussian kernel.
    points
        Where to evaluate. The result has the same shape.
    order
        0 for the density, 1 for its slope, and so on.

    Examples
    --------
    >>> kernel_estimate([-1, 1], 1.0, [0, 1]).round(4).tolist()
    [0.242, 0.2265]
    """
    x, points = vector(x, "x"), finite(points, "points")
    h, order = positive(h, "h"), count(order, "order", 0)
    total = np.zeros(points.shape)
    for some in blocks(len(x), points.size + 1):  # a few at a time, to save memory
        total += normal_derivative(points[..., None] - x[some], order, h).sum(-1)
    return total / len(x)
