"""The hills that a sample on the line proves: the plain version of the whole idea.

A height is a count: the sum of exp(−distance² / 2h²) over the other points. That is
the kernel estimate, but for a constant factor.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._evidence.counts import evidence, pass_between, proof_bar, tries

POOLED, SIGHT = 1 / 3, 4.2  # in bandwidths: points act as one, and stop counting
MOST_PLACES = 4000  # in a large sample, the narrowest bandwidth resolves about so many


class View(NamedTuple):
    """A hill as one bandwidth shows it: a peak, and the ground above its pass."""

    peak: float
    start: float
    stop: float
    h: float
    evidence: float
    bar: float
    valley: float  # where its pass is
    depth: float  # the evidence of the lower of the two hills that meet there


def separate_hills(seen: list[View]) -> list[View]:
    """Return hills that share no ground, from left to right, each as seen best."""
    kept: list[View] = []
    # The smallest go first, so that a range of hills gives way to its parts.
    for new in sorted(seen, key=lambda view: max(view.stop - view.start, 2 * view.h)):
        start, stop = min(new.start, new.peak - new.h), max(new.stop, new.peak + new.h)
        met = [
            j for j, old in enumerate(kept) if old.start <= stop and start <= old.stop
        ]
        if not met:
            kept.append(new)
        elif len(met) == 1:
            old = kept[met[0]]
            if new.evidence / new.bar > old.evidence / old.bar:
                kept[met[0]] = old._replace(h=new.h, evidence=new.evidence, bar=new.bar)
    return sorted(kept) if len(kept) > 1 else []


def views(ordered: Array, worth: float) -> Iterator[View]:
    """Yield the hills that clear the bar, at bandwidths a factor of √2 apart."""
    places, weights = ordered[:, None], np.full(len(ordered), worth)
    # Begin where a window holds three points at most, or with few values just one.
    marks = np.unique(
        np.append(ordered[:: 1 + len(places) // MOST_PLACES], ordered[-1])
    )
    few = np.clip(len(marks) // 30, 1, 5)
    h = np.quantile(marks[few:] - marks[:-few], 0.01) / (2 if few > 1 else 5)
    while 4 * h < ordered[-1] - ordered[0]:
        places, weights = pool(places, POOLED * h, weights)
        yield from _views_at(places[:, 0], weights, h)
        h *= np.sqrt(2)


def _views_at(places: Array, weights: Array, h: float) -> Iterator[View]:
    """Test every peak against its pass, at one bandwidth."""
    counts, factors = _counts(places, weights, h)
    lower = np.arange(len(places) - 1) + (counts[1:] < counts[:-1])
    higher = np.maximum(counts[1:], counts[:-1])
    levels, widths = pass_between(counts[lower], higher, np.diff(places) / h, 1)

    def test(peak: IntArray | int, gap: IntArray | int) -> Array:
        ends = factors[peak], factors[lower[gap]]
        return evidence(counts[peak], levels[gap], widths[gap], ends)

    # Of two empty gaps, the wider counts as the lower.
    depths = levels - 1e-10 * np.log(widths)
    peaks, passes, first, last = islands(counts, depths, least=0.1)
    z, windows = test(peaks, passes), weights / (counts + 1)
    total = np.append(0, np.cumsum(windows))
    own = total[last + 1] - total[first]
    bars = proof_bar(tries(counts, windows, counts[peaks]), own)
    proven = {passes[j]: (bars[j], z[j]) for j in np.flatnonzero(z >= bars)}

    # The proven passes cut the line into hills. Each is measured from its higher one.
    for before, after in pairwise([-1, *sorted(proven), len(levels)] if proven else []):
        peak = before + 1 + int(counts[before + 1 : after + 1].argmax())
        gap = max(proven.keys() & {before, after}, key=depths.__getitem__)
        flooded = np.r_[-1, np.flatnonzero(depths <= depths[gap]), len(levels)]
        at = np.searchsorted(flooded, peak)
        ground = places[flooded[at - 1] + 1], places[flooded[at]]
        (bar, depth), valley = proven[gap], places[gap : gap + 2].mean()
        yield View(places[peak], *ground, h, float(test(peak, gap)), bar, valley, depth)


def islands(heights: Array, levels: Array, least: float = 0) -> IntArray:
    """Find each peak but the highest, along some places and the gaps between them.

    Return four rows: the peak, the gap that is its pass, and the first and the last
    place of its island, which is the ground round it above the level of that pass.
    """
    from scipy.signal import find_peaks, peak_widths  # slow to import

    walk = np.full(2 * len(heights) + 1, -1.0)
    walk[2:-1:2] = levels
    walk[1::2] = heights + np.linspace(1e-8, 2e-8, len(heights))  # which breaks ties
    tops, found = find_peaks(walk, prominence=(least, walk.max() + 0.5))
    left, right = found["left_bases"], found["right_bases"]
    passes = np.where(walk[left] > walk[right], left, right) - 2
    first, last = peak_widths(walk, tops, 1, (found["prominences"], left, right))[2:]
    return np.array([tops, passes, np.ceil(first), last - 1], np.intp) // 2


def _counts(places: Array, weights: Array, h: float) -> tuple[Array, Array]:
    """Return the count at each place, and its variance over a Poisson count's."""
    ahead = np.searchsorted(places, places + SIGHT * h, "right")
    reach = (ahead - np.arange(len(places))).max() - 1
    padded = np.zeros((2, len(places) + 2 * reach))
    padded[:, reach : reach + len(places)] = places, weights
    others, sizes = sliding_window_view(padded, len(places), axis=1)
    kernel = np.exp(np.abs((others - places) / h).clip(0, 9) ** 2 / -2)
    terms = kernel * sizes
    counts = np.maximum(terms.sum(0) - 1, 0).round(6)
    squares = (terms * kernel).sum(0) - 1
    return counts, np.maximum(squares / (counts + 1e-12), 2**-0.5)
