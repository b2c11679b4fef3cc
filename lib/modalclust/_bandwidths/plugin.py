"""Plug-in bandwidths for a density and its derivatives (Wand and Jones 1995).

The best bandwidth for the derivative of order r depends on the roughness, the
integrated square, of the derivative of order r + 2. Estimating that takes a
bandwidth that depends on order r + 3, and so on. After two such stages the chain
is closed by pretending that the density is normal.
"""

from typing import Any

import numpy as np

from modalclust._checks import Array
from modalclust._densities.binned import BinnedSample
from modalclust._densities.kernels import normal_roughness


def two_stage_plugin(ordered: Array, order: int, sample_mean: Any = None) -> Any:
    """Return the plug-in bandwidth for one derivative, from a sorted sample.

    Rows of sorted samples, with `BinnedRows.sample_mean`, give a bandwidth each.
    """
    n, scale = ordered.shape[-1], _scale(ordered, order)
    sample_mean = sample_mean or (lambda h, r: BinnedSample(ordered, h).sample_mean(r))
    # Roughnesses and bandwidths are in units of `scale`, so no power overflows.
    roughness = normal_roughness(order + 4)
    for stage in (order + 3, order + 2):
        # The size at 0 of the kernel's derivative of order 2 · stage.
        peak = normal_roughness(stage) * 2 ** (stage + 0.5)
        pilot = (2 * peak / (roughness * n)) ** (1 / (2 * stage + 3))
        # By parts, the roughness is ± the mean of the derivative of twice the order.
        mean = sample_mean(pilot * scale, 2 * stage)
        roughness = (-1) ** stage * mean / pilot ** (2 * stage + 1)
    variance_constant = (2 * order + 1) * normal_roughness(order)
    return scale * (variance_constant / (roughness * n)) ** (1 / (2 * order + 5))


def _scale(ordered: Array, order: int) -> Any:
    """The sd; for the density itself, the IQR's version of it if that is smaller."""
    scale = ordered.std(-1, ddof=1)
    if order == 0:
        low, high = np.quantile(ordered, [0.25, 0.75], axis=-1)
        scale = np.where(high > low, np.minimum(scale, (high - low) / 1.349), scale)
    return scale if ordered.ndim > 1 else float(scale)
