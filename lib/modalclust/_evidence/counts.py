"""The test: are there more points round a peak than chance allows, given its pass?"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from modalclust._checks import Array

RIPPLE = (1.4, 2.4)  # middling evidence, in standard errors


def standard_errors(peak: ArrayLike, low: ArrayLike, width: ArrayLike = 1.0) -> Array:
    """Return how far one Poisson count, `peak`, stands above another, `low`.

    The second is taken in a window `width` times as large. The result is the root of
    twice the log likelihood ratio against one common rate, and 0 if the peak is the
    lower. With equal windows it is close to (√peak − √low) / √(1/2).

    Examples
    --------
    >>> print(standard_errors(100, 64).round(1), standard_errors(2, 0, 50).round(1))
    2.8 4.0
    """
    peak, low, width = np.asarray(peak), np.asarray(low), np.asarray(width)
    rate = (peak + low) / (1 + width)
    gain = xlogy(peak, peak) + xlogy(low, low / width) - xlogy(peak + low, rate)
    return np.sqrt(2 * np.maximum(gain, 0)) * (peak * width > low)


def pass_between(
    lower: Array, higher: Array, gaps: Array, dimension: int
) -> tuple[Array, Array]:
    """Return the count at the pass between two neighbours, and its width in windows.

    It is the lower of their counts. But in a gap wider than a window, all that counts
    is what the kernel carries over from the higher. `gaps` are in bandwidths.
    """
    widths = np.maximum(gaps / np.sqrt(dimension + 5), 1)
    carried = (higher + 1) * np.exp(gaps.clip(0, 30) ** 2 / -2)
    return np.where(widths > 1, np.minimum(lower, carried.round(6)), lower), widths


def evidence(peak: Array, low: Any, width: Any, factors: tuple[Any, Any]) -> Array:
    """Return how far a peak stands above a pass, in standard errors.

    A count that a kernel has weighted varies less than a Poisson count does. `factors`
    holds the ratio of the two variances, at the peak and at the pass.
    """
    variance = factors[0] * peak + factors[1] * low
    factor = np.maximum(variance, 1e-12) / np.maximum(peak + low, 1e-12)
    return standard_errors(peak, low * width, width) / np.sqrt(factor)


def tries(counts: Array, windows: Array, peaks: Array) -> Array:
    """Return the number of windows in which chance could have raised each peak.

    Ground that stands well above a peak gave it no tries.
    """
    order = np.argsort(counts)
    below = np.searchsorted(counts[order], 3 * peaks + 3, "right")
    return np.cumsum(windows[order])[below - 1]


def proof_bar(
    windows: ArrayLike, own: ArrayLike, dimension: float = 1, ripples: float = 0
) -> Array:
    """Return the evidence that a peak needs, since chance alone raises some high.

    The form is heuristic. Its constants were fitted to simulated one-hill samples.

    Parameters
    ----------
    windows, own
        How many windows it takes to cover the sample, and the hill. The more there
        are, the more tries chance has at a high peak and at a low pass.
    dimension
        That of the sample, at this bandwidth. On a line one low spot cuts a hill in
        two. In the plane it takes a whole moat, which chance seldom digs.
    ripples
        How many peaks have the middling evidence that chance gives. If they are many,
        the sample behaves like a line whatever its dimension, as a thin ring does.

    Examples
    --------
    >>> print(proof_bar(20, 2).round(1), proof_bar(20, 2, dimension=2).round(1))
    3.8 2.6
    """
    peaks, passes = np.log(np.maximum(windows, 1)), np.log(np.maximum(own, 1))
    luck = 3.15 * peaks + 1.5 * passes**1.5
    fewer = luck / max(dimension, 1) ** 2 + 7 * np.log(max(ripples / 2, 1))
    return np.sqrt(4 + np.minimum(luck, fewer))


def is_plateau(mean: float, top: float, dimension: int) -> bool:
    """Tell ground that is more level than hills are, where chance digs valleys easily.

    On a normal hill, the mean count round a point is 2^(−d/2) of the count at the top.
    """
    return mean > 1.2 * top * 2 ** (-dimension / 2)
