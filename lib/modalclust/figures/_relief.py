"""The density that `plot` draws: one hill to a cluster, and no more.

A fit made across bandwidths has no one estimate, so each of its clusters is smoothed
at a bandwidth of its own. Any hill that is no cluster is then levelled.
"""

import numpy as np
from scipy import ndimage
from scipy.optimize import isotonic_regression
from scipy.signal import fftconvolve

from modalclust._checks import Array
from modalclust._clustering.ranking import RANKED
from modalclust._clustering.result import Clustering
from modalclust._densities.binned import binned_estimate
from modalclust._recording import spread
from modalclust._uncertainty.smoothing import own_bandwidth

CONTOURS = np.array([0.03, 0.1, 0.25, 0.45, 0.65, 0.85])  # shares of the top


def _parts(fit: Clustering, least: Array) -> list[tuple[Array, Array]]:
    """Return groups of rows, each with its matrix H. Their estimates add up."""
    rows = fit.sample.reshape(-1, fit.dimension)
    if fit.method not in RANKED:
        return [(rows, np.atleast_2d(fit.bandwidth ** (2 if len(least) == 1 else 1)))]
    rows = spread(rows)
    groups = [rows[fit.labels == label] for label in np.flatnonzero(fit.sizes)]
    return [(each, own_bandwidth(each, least)) for each in groups]


def density_on_line(fit: Clustering, limits: Array) -> tuple[Array, Array]:
    """Return a grid that resolves every peak between the limits, and the density."""
    (low, high), curves = limits, []
    for rows, H in _parts(fit, np.diff(limits) / 400):
        nodes, density = binned_estimate(rows, np.sqrt(H.item()))
        curves.append((nodes, density * len(rows) / len(fit.sample)))
    inside = np.concatenate([x[(x > low) & (x < high)] for x, _ in curves])
    grid = np.union1d(np.linspace(low, high, 800), inside[:: 1 + len(inside) // 50_000])
    return grid, np.sum([np.interp(grid, *curve, 0, 0) for curve in curves], axis=0)


def levelled_on_line(grid: Array, density: Array, fit: Clustering) -> Array:
    """Return the nearest curve that rises to each mode and falls to each cut."""
    turns = np.searchsorted(grid, np.sort([*fit.modes, *fit.partition.boundaries]))
    slopes = np.split(np.array([density, np.gradient(grid)]), turns, axis=1)
    return np.concatenate(
        [
            isotonic_regression(heights, weights=widths, increasing=j % 2 == 0).x
            for j, (heights, widths) in enumerate(slopes)
            if len(heights)
        ]
    )


def density_on_plane(fit: Clustering, nodes: Array) -> Array:
    """Return the density on a square grid of points, (rows, columns, 2)."""
    size, first, step = len(nodes), nodes[0, 0], nodes[1, 1] - nodes[0, 0]
    lags = np.stack(np.meshgrid(*[np.arange(1 - size, size)] * 2), axis=-1)
    density = np.zeros((size, size))
    for rows, H in _parts(fit, step):
        # Count the points at their nearest node, then smooth the counts.
        x, y = ((rows - first) / step).T
        counts = np.histogram2d(y, x, size, [(-0.5, size - 0.5)] * 2)[0]
        precision = np.linalg.inv(H / np.outer(step, step))
        kernel = np.exp(-((lags @ precision) * lags).sum(-1) / 2)
        density += fftconvolve(counts, kernel / kernel.sum(), mode="same")
    return density / (len(fit.sample) * step.prod())


def levelled_on_plane(nodes: Array, density: Array, modes: Array) -> Array:
    """Cut down each island of a contour that holds no mode, to just below it."""
    places = np.round((modes - nodes[0, 0]) / (nodes[1, 1] - nodes[0, 0]))
    x, y = places[((places >= 0) & (places < len(nodes))).all(1)].astype(int).T
    for level in density.max() * CONTOURS:
        islands = ndimage.label(density >= level, np.ones((3, 3)))[0]
        density = np.where(np.isin(islands, [0, *islands[y, x]]), density, 0.99 * level)
    return density
