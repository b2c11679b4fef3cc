"""The hills that a sample proves, in any dimension. `line` is the plain version."""

import numpy as np

from modalclust._checks import IntArray
from modalclust._evidence.frame import Frame
from modalclust._evidence.graph import Graph
from modalclust._evidence.hills import Hill, MergeTree
from modalclust._evidence.landscape import landscapes
from modalclust._progress import progress


class Survey:
    """The merge trees of a sample on a ladder of bandwidths, and what they prove."""

    def __init__(self, frame: Frame) -> None:
        self.graph = graph = Graph(frame.points, frame.worth)
        # Begin where the densest places hold three points to a window.
        first, second = graph.tree.query(graph.nodes, [2, 3])[0].T
        lone = (graph.weights > 1) | (len(first) < 6)
        narrowest = np.quantile(np.where(lone, first / 3, second / 2), 0.01)
        self.trees: list[MergeTree] = []
        with progress("bandwidths") as advance:
            for landscape in landscapes(frame.points, graph, narrowest):
                self.trees.append(MergeTree(landscape))
                advance(1)
        # Ripples are few, so their number is averaged over neighbouring bandwidths.
        counts = [tree.ripples for tree in self.trees]
        ripples = np.convolve(counts, np.ones(3) / 3)[1:-1]
        self.views = [
            hill
            for tree, many in zip(self.trees, ripples, strict=True)
            for hill in tree.hills(tree.bars(many))
        ]

    def separate_hills(self) -> list[Hill]:
        """Return hills that share no node, each as it is seen best.

        A hill's nodes are those of its smallest view.
        """
        owner = np.full(len(self.graph.nodes), -1)
        kept: list[Hill] = []
        views = map(self._with_ground, self.views)
        # The smallest go first, so that a range of hills gives way to its parts.
        for hill, ground in sorted(views, key=lambda view: len(view[1])):
            met = set(owner[ground].tolist()) - {-1}
            if not met:
                owner[hill.nodes] = len(kept)
                kept.append(hill)
            elif len(met) == 1 and hill.strength > kept[same := met.pop()].strength:
                kept[same] = hill._replace(nodes=kept[same].nodes)
        return kept if len(kept) > 1 else []

    def _with_ground(self, hill: Hill) -> tuple[Hill, IntArray]:
        """Return a hill, and its nodes with those in the window round its peak."""
        tree = self.graph.tree
        window = tree.query_ball_point(tree.data[hill.peak], hill.landscape.h)
        return hill, np.union1d(hill.nodes, window)
