"""Rivals on the line: clusterings that could be the true one, for all that we see.

Each hill of the sample is smoothed at a bandwidth of its own. Random weights on the
rows then shake the estimate about as far as it lies from the truth (after Rubin's
Bayesian bootstrap). Cuts move, faint valleys close and shoulders become hills.
"""

import numpy as np

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._evidence.line import islands
from modalclust._rows import blocks
from modalclust._uncertainty.smoothing import SPECK, own_bandwidth

RIVALS = 50
SHAKE = 1.5  # the variance of a row's weight: 1 for noise, and the rest for bias
BAR = 0.2  # times the log of a hill's size, in standard errors; chosen by simulation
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
    heights, variances, borrowed = shake(parts, places, hill, RIVALS, rng)
    # Shaking adds ripples to the sample's own, and a large hill has more room for them.
    bars = BAR * np.log([max(len(part) / 60, 1) for part in parts])[hill]
    for height in heights.T:
        lower = np.arange(len(places) - 1) + (height[1:] < height[:-1])
        peaks, passes, *_ = islands(np.sqrt(height), np.sqrt(height[lower]), 1e-6)
        # Where two bandwidths meet, the wider one's spill can raise a false peak.
        drops = height[peaks] - borrowed[peaks] - height[lows := lower[passes]]
        errors = np.sqrt(variances[peaks] + variances[lows])
        cuts.append(np.sort(places[lows[drops > bars[peaks] * errors]]))
    return cuts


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
    for j, part in enumerate(parts):
        h = np.sqrt(own_bandwidth(part[:, None], SPECK).item())
        borrowed += (hill == j) / (2 * h)  # a place is a row, and raises itself
        points, counts = pool(part[:, None], POOLED * h)
        for some in blocks(len(points), len(places)):
            squares = ((places - points[some]) / h).T ** 2
            kernel = np.exp(squares.clip(max=200) / -2) / h
            # Each row has a gamma weight with mean 1, and gammas add up.
            weights = rng.gamma(np.tile(counts[some] / SHAKE, (count, 1)), SHAKE)
            heights += kernel @ weights.T
            variances += kernel**2 @ counts[some]
            borrowed += (hill != j) * (kernel @ counts[some])
    return heights, variances, borrowed
