"""Follow the gradient of a log density until it comes to rest at a mode."""

from collections.abc import Callable

import numpy as np

from modalclust._checks import Array

MAX_STEPS = 5000
AT_REST = 1e-6  # a step this much shorter than the longest allowed ends a path


def follow_gradient(
    start: Array,
    derivatives: Callable[[Array], tuple[Array, Array]],
    stride: Callable[[Array, Array], Array],
) -> Array:
    """Return the mode at the end of the path of steepest ascent from each row.

    Each step solves x′ = g + A(x − x₀) exactly, where g and A are the gradient
    and the Hessian at x₀, for as long as x stays within one stride. Near a mode
    that is for ever, and the step is Newton's. At a saddle the solution runs off
    along the rising axis, so no path ends there.

    Parameters
    ----------
    start
        The points, (m, d).
    derivatives
        Gives the gradients (m, d) and Hessians (m, d, d) at some points.
    stride
        Given points and d axes at each (as columns), the longest step along each.
    """
    ends = start.copy()
    moving = np.arange(len(start))
    previous, caution = np.zeros_like(start), np.ones((len(start), 1))
    for _ in range(MAX_STEPS):
        if moving.size == 0:
            return ends
        points = ends[moving]
        gradient, hessian = derivatives(points)
        curvature, axes = np.linalg.eigh(hessian)
        longest = stride(points, axes)
        # From here on, lengths along each axis are counted in strides.
        slope = np.einsum("mi,mij->mj", gradient, axes) / longest
        along = _linear_flow(slope, curvature, caution)
        step = np.einsum("mij,mj->mi", axes, along * longest)
        ends[moving] = points + step

        # A path that turns back has overshot, and goes on with more care.
        turned = (step * previous).sum(1, keepdims=True) < 0
        caution = np.where(turned, caution / 2, np.minimum(1.2 * caution, 1))
        resolved = (np.abs(step) > 2 * np.spacing(np.abs(points))).any(1)
        going = (np.abs(along).max(1) > AT_REST) & resolved
        moving, previous, caution = moving[going], step[going], caution[going]
    raise ValueError(
        f"{moving.size} path(s) of ascent reached no mode in {MAX_STEPS} steps: "
        "the density has a long, level ridge"
    )


def drawn_in(points: Array, centre: Array, bound: Array) -> Array:
    """Bring far points within a bound: only their direction matters to a climb."""
    offsets = points - centre
    nearer = (bound / np.maximum(np.abs(offsets), bound)).min(1, keepdims=True)
    return np.where(nearer < 1, centre + nearer * offsets, points)


def _linear_flow(slope: Array, curvature: Array, limit: Array) -> Array:
    """Solve u′ = slope + curvature · u from 0 until some |u| reaches the limit."""
    curvature = np.where(curvature == 0, -1e-300, curvature)
    # On a saddle the slope is zero, and the slightest push decides the side.
    slope = np.copysign(np.maximum(np.abs(slope), 1e-12 * np.abs(curvature)), slope)
    growth = np.maximum(limit * curvature / np.abs(slope), -1)
    with np.errstate(divide="ignore"):  # log(0): the limit is never reached
        time = (np.log1p(growth) / curvature).min(1, keepdims=True)
    return slope * np.expm1(time * curvature) / curvature
