"""Mean shift, plain and exact: move to a weighted mean of the data, and repeat."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from modalclust._checks import Array, finite
from modalclust._densities.matrix_kde import Whitening, as_matrix
from modalclust._rows import blocks

TOLERANCE = 1e-8  # in bandwidths
MAX_STEPS = 20_000


def weighted_means(data: Array, points: Array) -> Array:
    """Take one step from each point: average the data, with weights exp(−d²/2)."""
    means = np.empty_like(points)
    for some in blocks(len(points), len(data)):
        squares = cdist(points[some], data, "sqeuclidean")
        # Only ratios of weights matter, and these survive far from all the data.
        squares -= squares.min(1, keepdims=True)
        squares *= -0.5
        # exp is slow where it underflows, and new arrays are slow to make.
        weights = np.exp(np.maximum(squares, -500, out=squares), out=squares)
        means[some] = weights @ data / weights.sum(1, keepdims=True)
    return means


def _climb(data: Array, points: Array) -> Array:
    """Move each point to the kernel-weighted mean of the data, until it stays put."""
    moving = np.arange(len(points))
    for _ in range(MAX_STEPS):
        means = weighted_means(data, points[moving])
        tolerance = TOLERANCE + 16 * np.spacing(np.abs(means))
        going = (np.abs(means - points[moving]) > tolerance).any(1)
        points[moving] = means
        moving = moving[going]
        if moving.size == 0:
            break
    else:
        warnings.warn(
            f"{moving.size} point(s) were still moving after {MAX_STEPS} steps, "
            "because the estimate is almost level there",
            stacklevel=3,
        )
    return points


def mean_shift(
    x: ArrayLike, bandwidth: ArrayLike, start: ArrayLike | None = None
) -> Array:
    """Move points uphill on a Gaussian kernel estimate until they stop.

    Each step replaces a point by the kernel-weighted mean of the sample. A path
    stops when a step is shorter than 1e-8 bandwidths. Nothing is binned or merged,
    so a step costs n kernel values for each point; `cluster` is far faster.

    Parameters
    ----------
    x
        The sample, (n,) or (n, d).
    bandwidth
        A standard deviation h, or a d × d covariance matrix H.
    start
        The points to move. By default, the sample itself.

    Returns
    -------
    ndarray
        The end points, in the shape of `start`. Each is a mode, unless its path
        began exactly on the border of a basin.

    Examples
    --------
    >>> mean_shift([0, 1, 10], 1).round(3).tolist()
    [0.5, 0.5, 10.0]
    >>> mean_shift([[0, 0], [1, 1]], [[1, 0], [0, 4]], start=[9, 9]).round(3).tolist()
    [0.5, 0.5]
    """
    x = finite(x, "x")
    if x.size == 0 or x.ndim not in (1, 2):
        raise ValueError(f"x must be a sample of shape (n,) or (n, d), not {x.shape}")
    rows = x.reshape(len(x), -1)
    d = rows.shape[1]
    given = finite(x if start is None else start, "start")
    if d > 1 and given.shape[-1:] != (d,):
        raise ValueError(f"start must have {d} coordinates, not shape {given.shape}")
    frame = Whitening(rows, as_matrix(bandwidth, d))
    data, points = frame.forward(rows), frame.forward(given.reshape(-1, d))
    if max(np.abs(data).max(), np.abs(points).max(initial=0)) > 1e150:
        raise ValueError("the points lie over 1e150 bandwidths apart")
    return frame.back(_climb(data, points)).reshape(given.shape)
