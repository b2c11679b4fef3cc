"""Rivals on the line: clusterings that could be the true one, for all that we see.

Each hill of the sample is smoothed at a bandwidth of its own. Random weights on the
rows then shake the estimate about as much as a fresh sample would (Rubin's Bayesian
bootstrap). Cuts move, faint valleys close and shoulders become hills.
"""

import numpy as np

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._evidence.line import islands
from modalclust._rows import blocks
from modalclust._uncertainty.smoothing import SPECK, own_bandwidth

RIVALS = 50
FLOOD = 0.4  # the depth of a valley's floor, in standard errors
BAR, ROWS, FLANK = 1.7, 400, 5  # the constants of `bars`, chosen by simulation
PLACES = 1000  # at most about so many points of a hill stand for it
POOLED = 0.5  # the points of a box this many bandwidths wide act as their mean


def rival_cuts(x: Array, hills: IntArray, rng: np.random.Generator) -> list[Array]:
    """Return the cuts of each rival, given a sample and each point's hill."""
    x, hills, cuts = np.sort(x), np.sort(hills), []  # hills are numbered from the left
    parts = np.split(x, np.flatnonzero(np.diff(hills)) + 1)
    gaps = (x[1:] + x[:-1])[np.diff(hills) != 0] / 2
    thinned = [part[:: 1 + len(part) // PLACES] for part in parts]
    places = np.unique(np.concatenate([gaps, *thinned]))
    hill = np.searchsorted(gaps, places)
    shares = np.array([len(part) for part in parts])[hill] / len(x)
    heights, variances, borrowed = shake(parts, places, hill, RIVALS, rng)
    for height in heights.T:
        lower = np.arange(len(places) - 1) + (height[1:] < height[:-1])
        peaks, passes, *_ = islands(np.sqrt(height), np.sqrt(height[lower]), 1e-6)
        # Where two bandwidths meet, the wider one's spill can raise a false peak.
        drops = height[peaks] - borrowed[peaks] - height[lows := lower[passes]]
        errors = np.sqrt(variances[peaks] + variances[lows])
        np.maximum.at(tops := np.zeros(len(parts)), hill, height)
        ups, downs = height[peaks] / tops[hill[peaks]], height[lows] / height[peaks]
        needed = bars(ups, downs, shares[peaks], len(x))
        kept = drops > needed * errors
        # Shaking shows no bias. To allow for it, a cut may lie anywhere on its floor.
        depths = np.clip(FLOOD * np.sqrt(variances[lows]), drops / 1e6, drops / 2)
        at = rng.uniform(*_shores(height, lows[kept], depths[kept]))
        cuts.append(np.sort(np.interp(at, np.arange(len(places)), places)))
    return cuts


def _shores(height: Array, lows: IntArray, depths: Array) -> tuple[Array, Array]:
    """Flood each low to its depth, and return where the water ends, as indices."""
    from scipy.signal import peak_widths  # slow to import

    bounds = np.zeros_like(lows), np.full_like(lows, len(height) - 1)
    return peak_widths(-height, lows, 1, (depths, *bounds))[2:]


def bars(height: Array, level: Array, share: Array, n: int) -> Array:
    """Return how many standard errors each peak must rise above its pass, to count.

    A peak's `height` is relative to the top of its hill, which holds `share` of the
    rows. The `level` of its pass is relative to the peak.
    """
    # Ripples come free on a level top, but on a flank they must beat the slope. And a
    # hill is less likely to hide another if it is a small part of a large sample.
    second_peak = np.log(n / ROWS / share).clip(0) * height**FLANK
    # A hill's own top needs no bar across an empty gap, however few its rows.
    return BAR * np.where(height == 1, (3 * level).clip(max=1), second_peak)


def bumps(part: Array) -> tuple[Array, Array, Array]:
    """Return the centre, the count and the width of each kernel of a sorted hill."""
    h = np.sqrt(own_bandwidth(part[:, None], SPECK).item())
    # A wall at one end shrinks the plug-in, and the whole hill would ripple.
    h = max(h, 0.4 * np.ptp(np.quantile(part, [0.25, 0.75])) / len(part) ** (1 / 7))
    points, counts = pool(part[:, None], POOLED * h)
    # Abramson's rule widens the kernel where points are few, as in a long tail.
    crowds = np.ptp(part.searchsorted(points + [-2 * h, 2 * h]), axis=1).clip(1)
    typical = np.exp(np.average(np.log(crowds), weights=counts))
    return points[:, 0], counts, h * np.sqrt(typical / crowds)


def shake(
    parts: list[Array],
    places: Array,
    hill: IntArray,
    count: int,
    rng: np.random.Generator,
) -> tuple[Array, Array, Array]:
    """Return the height of each place in each rival, but for a constant factor.

    Return also its variance, and how much of it is no sign of a hill there.
    """
    heights = np.zeros((len(places), count))
    variances, borrowed = np.zeros((2, len(places)))
    for j, (points, counts, widths) in enumerate(map(bumps, parts)):
        # A place is a row, and raises itself.
        borrowed += (hill == j) / np.interp(places, points, widths)
        for some in blocks(len(points), len(places)):
            squares = ((places[:, None] - points[some]) / widths[some]) ** 2
            kernel = np.exp(squares.clip(max=200) / -2) / widths[some]
            # Each row has an exponential weight, and those add up to a gamma.
            heights += kernel @ rng.gamma(np.tile(counts[some], (count, 1))).T
            variances += kernel**2 @ counts[some]
            borrowed += (hill != j) * (kernel @ counts[some])
    return heights, variances, borrowed
