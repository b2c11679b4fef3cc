"""The evidence for the modes of one given kernel estimate."""

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._densities.matrix_kde import Whitening
from modalclust._evidence.graph import Graph
from modalclust._evidence.hills import MergeTree, drain
from modalclust._evidence.landscape import landscapes
from modalclust._graphs import greatest_of_each, pieces


class Passes:
    """The peaks of some clusters, and the passes between them, at a bandwidth H."""

    def __init__(self, rows: Array, H: Array, labels: IntArray, modes: Array) -> None:
        frame = Whitening(rows, H)
        points = frame.forward(rows).clip(-1e100, 1e100)
        graph = Graph(points, extra=frame.forward(modes).clip(-1e100, 1e100))
        self._landscape = next(landscapes(points, graph, 1.0))
        self._peaks = len(graph.members) + np.arange(len(modes))
        self._labels = np.append(labels[graph.members], np.arange(len(modes)))
        self._ends = self._labels[self._landscape.edges]

    def evidence(self) -> Array:
        """Return how far each peak stands above its highest pass."""
        if len(self._peaks) == 1:
            return np.array([self._landscape.height(self._peaks[0])])
        crossing = np.flatnonzero(self._ends[0] != self._ends[1])
        ends, crossing = self._ends[:, crossing].ravel(), np.tile(crossing, 2)
        highest = crossing[greatest_of_each(ends, -crossing.astype(float))]
        return self._landscape.evidence(self._peaks, highest)

    def bar(self) -> float:
        """Return the least evidence that any peak needs at this bandwidth."""
        tree = MergeTree(self._landscape)
        return float(tree.bars(tree.ripples).min())

    def keep(self, k: int) -> tuple[IntArray, IntArray]:
        """Return the k best supported clusters, and which of them each cluster joins.

        A peak is judged here by the highest pass that leads to higher ground.
        """
        heights = self._landscape.counts[self._peaks]
        passes, (lower, _) = drain(self._ends, heights)
        evidence = self._landscape.evidence(self._peaks[lower], passes)
        weak = np.lexsort([heights[lower], evidence])[: len(heights) - k]
        piece = pieces(self._ends[:, passes[weak]], len(heights))
        kept = greatest_of_each(piece, heights)
        return np.sort(kept), np.argsort(np.argsort(kept))[piece]
