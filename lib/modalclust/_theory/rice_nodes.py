"""Where on the line to evaluate Rice's formula, whatever the density's scale."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from modalclust._checks import Array, IntArray
from modalclust._densities.blend import Blend
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._theory.rice_moments import binned_moments, mixture_moments

_SCORES = np.linspace(-7, 7, 1681)  # beyond them lies 1e-12 of a component's mass
_THINNING = 10  # of a component's quantiles, one in this many becomes a node
_NEAR = np.array([0, 1, 2, 3, 5, 7, 10, 13, 16, 20, 25])
_WIDENING = 0.003  # far from a hill, each mark is this much further than the last


class Nodes(NamedTuple):
    """Increasing points x, F there, and which are the clusters' ends and medians."""

    x: Array
    levels: Array
    cuts: IntArray
    medians: IntArray
    moments: Callable[[Array, Array], Array]  # at points x, for a column of h
    narrowest: float  # the least interquartile range of a component
    span: float  # from the first quartile of any component to the last


@lru_cache(maxsize=32)
def nodes_for(model: NormalMixture | Blend) -> Nodes:
    """Give each component nodes on its own scale, and more where f is level."""
    if isinstance(model, Blend):
        quantiles = np.array([part.ppf(ndtr(_SCORES)) for part in model.components])
    else:
        check_model(model, 1)
        quantiles = model.means[:, None] + np.sqrt(model.variances)[:, None] * _SCORES
    low, middles, high = quantiles[:, np.searchsorted(_SCORES, [-0.67, 0, 0.67])].T
    span = high.max() - low.min()
    rulers = list(quantiles)
    for middle, width in zip(middles, high - low, strict=True):
        # A kernel spreads a narrow hill over any scale up to the whole span.
        far = 2 * width * np.exp(np.arange(0, np.log(span / width), _WIDENING))
        for side in (middle - far[::-1], middle + far):
            rulers.append(side[(side > quantiles.min()) & (side < quantiles.max())])
    rulers = [ruler for ruler in rulers if len(ruler)]
    fine = np.unique(np.concatenate(rulers))
    fine = _spaced(fine[np.isfinite(fine)], rulers, 1)

    density = np.nan_to_num(model.pdf(fine), posinf=0)
    level = _level_places(fine, density)[:, None] + np.concatenate([-_NEAR, _NEAR])
    near = fine[level.clip(0, len(fine) - 1)].ravel()
    x = np.union1d(_spaced(fine, rulers, _THINNING), near)

    if isinstance(model, Blend):
        cdf, integral = _quick_cdf(model.weights, quantiles, fine)
        moments, boundaries = partial(binned_moments, integral), _sharpened(model, fine)
    else:
        cdf, boundaries = model.cdf, model.partition.boundaries
        moments = partial(mixture_moments, model)
    ends = np.concatenate([[0], cdf(boundaries), [1]])
    medians = np.interp((ends[:-1] + ends[1:]) / 2, cdf(fine), fine)
    x = np.unique(np.concatenate([x, boundaries, medians]))
    marks = x.searchsorted(boundaries), x.searchsorted(medians)
    levels = np.maximum.accumulate(cdf(x))
    return Nodes(x, levels, *marks, moments, (high - low).min(), span)


def _spaced(x: Array, rulers: list[Array], marks: int) -> Array:
    """Thin x to one point in so many marks of whichever ruler is finest there."""
    readings = [np.interp(x, ruler, np.arange(len(ruler))) for ruler in rulers]
    passed = np.cumsum(np.diff(readings).max(0)) / marks + 1e-6
    keep = np.diff(np.floor(passed), prepend=0) > 0
    keep[-1] = True
    return x[np.append(True, keep)]


def _level_places(x: Array, density: Array) -> IntArray:
    """Find the modes, valleys and shoulders: at a large n, all valleys are there."""
    slope = np.diff(density) / np.diff(x)
    size = np.abs(slope)
    least = (size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:])
    turns = np.sign(slope[1:-1]) != np.sign(slope[:-2])
    return np.flatnonzero(least | turns) + 1


def _sharpened(model: Blend, x: Array) -> Array:
    """Polish a blend's boundaries, which are known to 1/20,000 of the mass."""
    rough = model.partition.boundaries
    right = np.searchsorted(x, rough).clip(4, len(x) - 4)
    low, high = x[right - 4], x[right + 3]
    for _ in range(4):
        close, step = np.linspace(low, high, 101, retstep=True)
        best = close[model.pdf(close).argmin(0), np.arange(len(rough))]
        low, high = best - step, best + step
    return best


def _quick_cdf(weights: Array, quantiles: Array, x: Array) -> tuple[Callable, Callable]:
    """Interpolate F and its integral: some of SciPy's own F are very slow."""
    from scipy.interpolate import PchipInterpolator

    x = np.r_[x[0] - np.ptp(x), x, x[-1] + np.ptp(x)]  # level ends, to extrapolate
    levels = np.zeros(len(x))
    for weight, row in zip(weights, quantiles, strict=True):
        knots, first = np.unique(row, return_index=True)
        part = PchipInterpolator(knots, ndtr(_SCORES[first]) - ndtr(_SCORES[0]))
        levels += weight * part(x.clip(knots[0], knots[-1]))
    cdf = PchipInterpolator(x, levels)
    return cdf, cdf.antiderivative()
