"""Look at every bandwidth, and keep as many separate hills as pass the test.

A hill that passes holds a mode, at whichever bandwidth it was seen. So hills that
share no point hold different modes, and a narrow one can stand beside a wide one.
"""

from bisect import bisect_left

import numpy as np

from modalclust._basins.mean_shift import weighted_means
from modalclust._checks import Array, IntArray
from modalclust._evidence.frame import Frame
from modalclust._evidence.graph import Graph
from modalclust._evidence.hills import Hill, MergeTree, flood
from modalclust._evidence.landscape import Landscape, landscapes
from modalclust._progress import progress

STEPS = 30  # of mean shift, from the highest node to the mode


class Survey:
    """The merge trees of a sample, in standard units, on a ladder of bandwidths."""

    def __init__(self, rows: Array) -> None:
        self.frame = frame = Frame(rows)
        self.graph = graph = Graph(frame.points, frame.worth)
        # A bump that lies between two recorded values would be a cluster of no rows.
        self._holds_row = np.full(len(graph.nodes), not frame.rounded)
        if frame.rounded:
            self._holds_row[graph.tree.query(frame.forward(rows))[1]] = True
        # Begin where the densest places hold three points to a window.
        first, second = graph.tree.query(graph.nodes, [2, 3])[0].T
        spacing = np.where(
            (graph.weights > 1) | (len(first) < 6), first / 3, second / 2
        )
        self.trees: list[MergeTree] = []
        with progress("bandwidths") as advance:
            for landscape in landscapes(
                frame.points, graph, np.quantile(spacing, 0.01)
            ):
                self.trees.append(MergeTree(landscape))
                advance(1)
        # Ripples are few, so their number is averaged over neighbouring bandwidths.
        ripples = np.convolve([tree.ripples for tree in self.trees], np.ones(3) / 3)
        self._bars = list(map(MergeTree.bars, self.trees, ripples[1:]))

    def hills(self, strength: float = 1.0) -> list[Hill]:
        """Return separate hills of this strength, each as it is seen best.

        A hill's nodes are those of its smallest view, which no other hill shares.
        """
        found = [
            hill
            for tree, bars in zip(self.trees, self._bars, strict=True)
            for hill in tree.hills(bars, strength)
            if self._holds_row[hill.nodes].any()
        ]
        owner = np.full(len(self.graph.nodes), -1)
        kept: list[Hill] = []
        # The smallest go first, so that a range of hills gives way to its parts.
        for hill, ground in sorted(
            map(self._with_ground, found), key=lambda x: len(x[1])
        ):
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

    def strongest(self, k: int) -> list[Hill]:
        """Move the bar until k hills clear it. Return fewer if there are no more."""
        pairs = zip(self.trees, self._bars, strict=True)
        strengths = np.concatenate([tree.evidence / bars for tree, bars in pairs])
        strengths = np.unique(strengths[strengths > 0])[::-1]

        def enough(rank: int) -> bool:
            return len(self.hills(strengths[rank])) >= k

        if k == 1 or not len(strengths):
            return []
        reach = 1
        while reach < len(strengths) and not enough(reach):
            reach *= 2
        reach = min(reach, len(strengths) - 1)
        rank = bisect_left(range(reach), True, reach // 2, key=enough)
        return sorted(self.hills(strengths[rank]), key=lambda hill: -hill.strength)[:k]

    def territories(self, hills: list[Hill]) -> tuple[Landscape, IntArray]:
        """Return one landscape that suits all the hills, and each node's hill in it."""
        seeds = np.full(len(self.graph.nodes), -1)
        if not hills:
            return self._suiting(seeds < 0, np.inf), seeds + 1
        for label, hill in enumerate(hills):
            seeds[hill.nodes] = label
        # A border is placed better at a smaller bandwidth than it is detected at.
        h = np.quantile([hill.landscape.h for hill in hills], 0.5, method="lower")
        landscape = [t.landscape for t in self.trees if t.landscape.h <= h][-2:][0]
        labels = flood(landscape, seeds)
        if self.graph.nodes.shape[1] == 1:
            tops = [hill.nodes[landscape.counts[hill.nodes].argmax()] for hill in hills]
            labels = _as_intervals(self.graph.nodes[:, 0], labels, tops)
        return landscape, labels

    def mode(self, inside: np.ndarray, widest: float) -> Array:
        """Return the mode of some nodes, at a bandwidth that suits them alone."""
        landscape = self._suiting(inside, widest)
        nodes, weights = self.graph.nodes[inside], self.graph.weights[inside]
        start = nodes[landscape.counts[inside].argmax()]
        nodes, offset = (nodes - start) / landscape.h, np.zeros((1, len(start)))
        for _ in range(STEPS):
            offset = weighted_means(nodes, offset, weights)
        return start + landscape.h * offset[0]

    def _suiting(self, inside: np.ndarray, widest: float) -> Landscape:
        """Return the landscape in which a peak holds as much as a normal hill's would.

        That is at the normal hill's best bandwidth, about n^(−1/(d + 4)) of its sd.
        """
        n, d = self.graph.weights[inside].sum(), self.graph.nodes.shape[1]
        enough = (n - 1) / (1 + n ** (2 / (d + 4))) ** (d / 2)
        for tree in self.trees:
            landscape = tree.landscape
            if landscape.counts[inside].max() >= enough or landscape.h >= widest:
                break
        return landscape


def _as_intervals(places: Array, labels: IntArray, tops: list[int]) -> IntArray:
    """Make each cluster on the line one interval, though a route may leap a small one.

    A run of labels that holds no hill's top joins the last run that does, or the first.
    """
    order = np.argsort(places)
    run = np.cumsum(np.diff(labels[order], prepend=-1) != 0)
    kept = np.flatnonzero(np.isin(order, tops))
    nearest = (np.searchsorted(run[kept], run, "right") - 1).clip(0)
    return labels[order[kept[nearest]]][np.argsort(order)]
