"""An interval for a valley: all the ground that could be its lowest point.

It compares heights and follows no slope, so a flat valley gives a wide interval and
a lopsided one a lopsided interval. The constants were chosen by simulation.
"""

import numpy as np
from scipy.special import ndtri

from modalclust._checks import Array
from modalclust._clustering.result import Clustering
from modalclust._densities.binned import binned_estimate
from modalclust._densities.kernels import normal_roughness
from modalclust._uncertainty.smoothing import own_bandwidth

ROUGHNESS = normal_roughness(0)  # R(K), for the Gaussian kernel
NARROWER = 0.8  # than the plug-in's bandwidth, which takes a third off the bias
FINEST = 1 / 200  # the least bandwidth, as a share of the way from mode to mode


def valley_floor(x: Array, left: float, right: float, level: float) -> Array:
    """Return an interval for the valley between two modes.

    `x` holds the points of their two clusters, in order.
    """
    q, m = ndtri((1 + level) / 2), len(x)
    h = NARROWER * np.sqrt(own_bandwidth(x[:, None], FINEST * (right - left)).item())
    near = x[(x > left - 8 * h) & (x < right + 8 * h)]
    if not len(near):
        return np.array([left, right])
    grid = np.linspace(left, right, 2001)
    density = np.interp(grid, *binned_estimate(near, h), left=0, right=0)
    heights = np.sqrt(density * 2 * len(near) * h / ROUGHNESS)  # in standard errors
    floor = grid[heights <= heights.min() + q / 5]

    # Smoothing spills a steep wall into the valley, and the lowest point may lie
    # under the spill. So go on past a few more points, most on the steeper side.
    falls, rises = np.split(np.diff(heights), [heights.argmin()])
    steep = np.square([falls.min(initial=-1e-9), rises.max(initial=1e-9)])
    back, on = np.rint(q**2 * np.sqrt(m) / 8 * steep / steep.sum()).astype(int).clip(1)
    first = np.searchsorted(x, floor[0], "right") - back
    last = np.searchsorted(x, floor[-1], "left") + on - 1
    low, high = x[first] if first >= 0 else left, x[last] if last < m else right
    return np.clip([low, high], left, right)


def intervals_for(fit: Clustering, x: Array, level: float) -> Array:
    """Return the floor of the valley at each cut, stretched if need be to hold it."""
    cuts, modes = fit.partition.boundaries, fit.modes
    edges = np.r_[0, np.searchsorted(x, cuts, "right"), len(x)]
    intervals = np.empty((len(cuts), 2))
    for j, cut in enumerate(cuts):
        pair = x[edges[j] : edges[j + 2]]
        low, high = valley_floor(pair, modes[j], modes[j + 1], level)
        intervals[j] = min(low, cut), max(high, cut)
    return intervals
