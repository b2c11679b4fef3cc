"""The paper's selectors: estimate the valleys, then minimise the AEDM or a bound."""

from functools import cached_property

import numpy as np

from modalclust._bandwidths.critical import critical_bandwidth
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._checks import Array
from modalclust._densities.binned import BinnedSample
from modalclust._densities.kernels import normal_derivative
from modalclust._densities.partition import Valleys
from modalclust._theory import asymptotics

MINIMISERS = {
    "aedm": asymptotics.aedm_bandwidth,
    "ab1": asymptotics.ab1_bandwidth,
    "ab2": asymptotics.ab2_bandwidth,
}
# One observation's kernel, four bandwidths away. A valley lower than this is empty.
_EMPTY = float(normal_derivative(np.array(4.0), 0))
_REACH = 9  # bandwidths beyond a valley's neighbours, where the kernel is below 1e-17


class Pilot:
    """The valleys of a sorted sample, estimated once for all three selectors.

    A study that has the `plugins` and the `locations` already may pass them in.
    """

    def __init__(
        self, x: Array, plugins: Array | None = None, locations: Array | None = None
    ) -> None:
        # Each of f, f′, f″ and f‴ is estimated at its own plug-in bandwidth.
        h = [two_stage_plugin(x, r) for r in range(4)] if plugins is None else plugins
        at = BinnedSample(x, h[1]).valleys() if locations is None else locations
        f, second, third = (_estimate(x, h[r], at, r) for r in (0, 2, 3))
        self.valleys = Valleys(at, f, second, third)
        # Where no data lie, the derivatives describe the kernel and not the density.
        keep = f * len(x) * h[0] > _EMPTY
        self._usable = Valleys(at[keep], f[keep], np.abs(second[keep]), third[keep])
        self._x, self._plugin, self._negative = x, h[1], (second[keep] < 0).any()

    def select(self, method: str) -> tuple[float, list[str]]:
        """Return a selector's bandwidth, and a note on any fallback it took."""
        if len(self.valleys) == 0:
            return self.critical, [
                "The pilot estimate has one mode, so the critical bandwidth is used."
            ]
        try:
            h = MINIMISERS[method](self._usable, len(self._x))
        except asymptotics.NoMinimiserError:
            return self._plugin, [
                "Every valley of the pilot estimate is empty or symmetric, so the "
                "criterion has no minimiser and the plug-in bandwidth is used."
            ]
        if self._negative:
            return h, [
                "The pilot's second derivative is negative at a valley, "
                "so its absolute value is used."
            ]
        return h, []

    @cached_property
    def critical(self) -> float:
        return critical_bandwidth(self._x)


def _estimate(x: Array, h: float, valleys: Array, order: int) -> Array:
    """Return `kernel_estimate` at the valleys, from the points that can matter."""
    sums = np.empty(len(valleys))
    for i, right in enumerate(x.searchsorted(valleys).tolist()):
        first = x.searchsorted(x[max(right - 1, 0)] - _REACH * h)
        last = x.searchsorted(x[min(right, len(x) - 1)] + _REACH * h, "right")
        sums[i] = normal_derivative(valleys[i] - x[first:last], order, h).sum()
    return sums / len(x)
