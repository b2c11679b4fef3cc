"""The evidence for the modes of one given kernel estimate."""

from typing import NamedTuple

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._densities.matrix_kde import Whitening
from modalclust._evidence.graph import Graph
from modalclust._evidence.hills import MergeTree, drain, totals
from modalclust._evidence.landscape import Landscape, landscapes
from modalclust._graphs import greatest_of_each


class Joins(NamedTuple):
    """For each cluster but the highest, the best way from it to higher ground."""

    lower: IntArray  # the cluster
    sides: IntArray  # the two clusters that meet at that pass
    evidence: Array  # how far the cluster's peak stands above the pass
    climb: Array  # and how far the higher peak does
    sizes: Array  # of the cluster, with any lower ones that have joined it


def joins(landscape: Landscape, labels: IntArray) -> Joins:
    """Find the passes between some clusters of nodes, from the highest down."""
    peaks, ends = greatest_of_each(labels, landscape.counts), labels[landscape.edges]
    passes, pairs = drain(ends, landscape.counts[peaks])
    low, high = (landscape.evidence(peaks[each], passes) for each in pairs)
    sizes = totals(pairs, np.bincount(labels, landscape.graph.weights))
    return Joins(pairs[0], ends[:, passes], low, high, sizes)


class Passes:
    """The peaks of some clusters, and the passes between them, at a bandwidth H."""

    def __init__(
        self, rows: Array, H: Array, labels: IntArray, modes: Array, worth: float = 1.0
    ) -> None:
        frame = Whitening(rows, H)
        points = frame.forward(rows).clip(-1e100, 1e100)
        graph = Graph(points, worth, frame.forward(modes).clip(-1e100, 1e100))
        self.landscape = next(landscapes(points, graph, 1.0))
        self.peaks = len(graph.members) + np.arange(len(modes))
        self.labels = np.append(labels[graph.members], np.arange(len(modes)))

    def evidence(self) -> Array:
        """Return how far each peak stands above its highest pass."""
        if len(self.peaks) == 1:
            return np.array([self.landscape.height(self.peaks[0])])
        ends = self.labels[self.landscape.edges]
        crossing = np.flatnonzero(ends[0] != ends[1])
        ends, crossing = ends[:, crossing].ravel(), np.tile(crossing, 2)
        highest = crossing[greatest_of_each(ends, -crossing.astype(float))]
        return self.landscape.evidence(self.peaks, highest)

    def bar(self) -> float:
        """Return the least evidence that any peak needs at this bandwidth."""
        tree = MergeTree(self.landscape)
        return float(tree.bars(tree.ripples).min())
