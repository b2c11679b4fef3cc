"""A bandwidth or a covariance for one part of a sample, however small or flat it is."""

from contextlib import suppress

import numpy as np

from modalclust._bandwidths.selectors import plugin_bandwidth
from modalclust._checks import Array

FEWEST_FOR_PLUGIN = 30
SPECK = 1e-9  # the width of a point mass, for columns whose spread is about 1


def own_bandwidth(rows: Array, least: Array | float) -> Array:
    """Return the plug-in's matrix H for these rows, widened by `least` in each column.

    If the rows are too few or too flat for the plug-in, take them for a normal hill.
    """
    n, d = rows.shape
    floor = np.eye(d) * np.square(least)
    if n >= FEWEST_FOR_PLUGIN:
        with suppress(ValueError):
            return floor + plugin_bandwidth(rows) ** (2 if d == 1 else 1)
    return floor + own_covariance(rows) * (4 / ((d + 4) * n)) ** (2 / (d + 6))


def own_covariance(rows: Array) -> Array:
    """Return the covariance of these rows, with any outliers drawn in."""
    n, d = rows.shape
    offsets = rows - np.median(rows, axis=0)
    reach = 3 * np.quantile(np.abs(offsets), 0.9, axis=0, method="lower")
    covariance = np.cov(offsets.clip(-reach, reach).T, ddof=n > 1).reshape(d, d)
    return covariance + np.diag(covariance.diagonal()) / n  # a few rows fix no slant
