"""Drain a flooded landscape, and watch the islands appear and join.

Each island appears at a peak. When two join, the place is the highest pass between
them, and the lower peak is tested against it. If it fails, the two were one hill.
"""

from typing import NamedTuple

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._evidence.counts import RIPPLE, proof_bar, tries
from modalclust._evidence.landscape import Landscape
from modalclust._graphs import first_links, pieces


class Hill(NamedTuple):
    """A peak that has passed the test, and the nodes round it above its pass."""

    landscape: Landscape
    peak: int
    evidence: float
    bar: float
    nodes: IntArray

    @property
    def strength(self) -> float:
        """The evidence, as a multiple of what is needed."""
        return self.evidence / self.bar


def drain(edges: IntArray, heights: Array) -> tuple[IntArray, IntArray]:
    """Return the edges that are passes, and the lower and higher peak at each.

    The edges, (2, m), come in order from the highest down, and so do the passes.
    """
    passes, height = first_links(edges, len(heights)), heights.tolist()
    above, joins = list(range(len(height))), []

    def peak_of(node: int) -> int:
        while above[node] != node:
            above[node] = above[above[node]]
            node = above[node]
        return node

    for one, other in edges[:, passes].T.tolist():
        lower, higher = peak_of(one), peak_of(other)
        if height[lower] > height[higher]:
            lower, higher = higher, lower
        above[lower] = higher
        joins.append((lower, higher))
    return passes, np.array(joins, np.intp).reshape(-1, 2).T


def totals(joins: IntArray, amounts: np.ndarray) -> Array:
    """Add up an amount over the lower island of each join that `drain` found."""
    sums = amounts.tolist()
    for lower, higher in joins.T.tolist():
        sums[higher] += sums[lower]
    return np.take(sums, joins[0])


class MergeTree:
    """Every join of two islands in a landscape, with the lower one's evidence."""

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        self.passes, self.joins = drain(landscape.edges, landscape.counts)
        self.evidence = landscape.evidence(self.joins[0], self.passes)
        self.ripples = np.histogram(self.evidence, RIPPLE)[0].item()

    def bars(self, ripples: float) -> Array:
        """Return the evidence that each join needs, to prove two hills."""
        counts, windows = self.landscape.counts, self.landscape.windows
        everywhere = tries(counts, windows, counts[self.joins[0]])
        own, dimension = totals(self.joins, windows), float(self.landscape.dimension)
        return proof_bar(everywhere, own, dimension, ripples)

    def hills(self, bars: Array) -> list[Hill]:
        """Return each island as it stood before its first join that clears the bar."""
        strong = np.flatnonzero(self.evidence >= bars)
        if not len(strong):
            return []
        peaks, first = np.unique(self.joins[:, strong].T, return_index=True)
        when = strong[first // 2]
        closed = np.full(len(self.passes) + 1, len(self.passes))
        closed[peaks] = when
        early = np.arange(len(self.passes)) < closed[self.joins[1]]
        island = pieces(self.joins[:, early], len(closed))
        evidence = self.landscape.evidence(peaks, self.passes[when])
        return [
            Hill(self.landscape, peak, z, need, np.flatnonzero(island == island[peak]))
            for peak, z, need in zip(peaks, evidence, bars[when], strict=True)
        ]


def flood(edges: IntArray, seeds: IntArray) -> IntArray:
    """Give each node whose seed is -1 the seed that it reaches by the highest route.

    The edges come in order from the highest down.
    """
    m, k = len(seeds), seeds.max() + 1
    # Node `m + j` stands for all of seed j. Those are linked first, so never again.
    name = np.where(seeds < 0, np.arange(m), m + seeds)
    chain = m + np.array([np.arange(k - 1), np.arange(1, k)])
    edges = np.hstack([chain, name[edges]])
    piece = pieces(edges[:, first_links(edges, m + k)[k - 1 :]], m + k)
    seed_of_piece = np.empty(m + k, np.intp)
    seed_of_piece[piece[m:]] = np.arange(k)
    return seed_of_piece[piece[name]]
