"""Silverman's (1981) critical bandwidth: the least h that leaves one mode."""

from typing import Any

import numpy as np

from modalclust._checks import Array
from modalclust._densities.binned import BinnedSample

_TOLERANCE = 1e-3


def critical_bandwidth(ordered: Array, valleys: Any = None) -> Any:
    """Return a bandwidth with one mode, at most 0.1% above the least such.

    With a Gaussian kernel modes never appear as h grows, so bisection works.
    Rows of sorted samples, with `BinnedRows.valleys`, give a bandwidth each.
    """
    valleys = valleys or (lambda h: BinnedSample(ordered, float(h)).valleys())

    def has_one_mode(h: Any) -> Any:
        return ~np.isfinite(valleys(h)).any(-1)

    # Half the range always gives one mode; start a little beyond it.
    high = 0.51 * (ordered[..., -1] - ordered[..., 0])
    while np.any(one := has_one_mode(high / 2)):
        high = np.where(one, high / 2, high)
    low = high / 2
    while np.any(high > low * (1 + _TOLERANCE)):
        middle = np.sqrt(low * high)
        low, high = np.where(has_one_mode(middle), [low, middle], [middle, high])
    return high if ordered.ndim > 1 else float(high)
