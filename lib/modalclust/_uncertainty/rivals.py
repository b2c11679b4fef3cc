"""Rivals: clusterings that could be the true one, for all that the sample shows.

Each hill of the sample is smoothed at a bandwidth of its own. Random weights on the
rows then shake the estimate about as far as it lies from the truth (after Rubin's
Bayesian bootstrap). Borders move, faint valleys close and shoulders become hills.
"""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._densities.matrix_kde import Whitening
from modalclust._distance.grid import overlap
from modalclust._distance.matching import unmatched
from modalclust._progress import progress
from modalclust._rows import blocks
from modalclust._uncertainty.smoothing import own_bandwidth

SHAKE = 1.5  # the variance of a row's weight: 1 for noise, and the rest for bias
MOST_NODES, FEWEST_NODES = 4000, 20  # rows that climb: in all, and in any one hill
SPECK = 1e-9  # the bandwidth of a point mass, for columns whose spread is about 1
BAR = 0.2  # times the log of a hill's size, in standard errors; chosen by simulation
POOLED = 0.5  # the points of a box this many bandwidths wide act as their mean


class Rivals:
    """Clusterings of some of the rows, the `nodes`: a line of `labels` for each.

    Row i goes with the node `node_of_row[i]`.
    """

    def __init__(
        self, rows: Array, hills: IntArray, count: int, rng: np.random.Generator
    ) -> None:
        members = [np.flatnonzero(hills == hill) for hill in np.unique(hills)]
        frames: list[Whitening] = []
        chosen: list[Array] = []
        self.node_of_row = np.empty(len(rows), np.intp)
        for each in members:
            own = rows[each]
            frames.append(frame := Whitening(own, own_bandwidth(own, SPECK)))
            size = max(MOST_NODES * len(own) // len(rows), FEWEST_NODES)
            nodes = np.unique(own[rng.permutation(len(own))[:size]], axis=0)
            nearest = KDTree(frame.forward(nodes)).query(frame.forward(own))[1]
            self.node_of_row[each] = sum(map(len, chosen)) + nearest
            chosen.append(nodes)
        self.nodes = np.concatenate(chosen)
        self._hill = np.repeat(range(len(chosen)), [len(each) for each in chosen])
        # Shaking adds ripples to the sample's own, and a large hill has more room.
        room = rows.shape[1] * np.array([len(each) for each in members]) / 60
        self._bars = BAR * np.log(room.clip(1))[self._hill]
        self.heights = np.zeros((len(self.nodes), count))
        self._link(frames)
        self._shake([rows[each] for each in members], frames, rng)
        self.labels = np.array([self._climb(each.copy()) for each in self.heights.T])

    def agreement(self, labels: IntArray, rows: IntArray) -> Array:
        """Return the share of the rivals that agree with the labels of these rows."""
        m, nodes = len(self.nodes), self.node_of_row[rows]
        pairs, pair_of_row = np.unique(labels * m + nodes, return_inverse=True)
        (label, node), sizes = np.divmod(pairs, m), np.bincount(pair_of_row)
        votes = np.zeros(len(pairs))
        for rival in self.labels[:, node]:
            votes += ~unmatched(overlap(label, rival, sizes))[label, rival]
        return votes[pair_of_row] / len(self.labels)

    def _link(self, frames: list[Whitening]) -> None:
        """Find each node's neighbours, and their distances in its own bandwidths."""
        m, d = self.nodes.shape
        k = min(9 + 4 * d, m)
        self._near, self._lengths = np.empty((m, k), np.intp), np.empty((m, k))
        for hill, frame in enumerate(frames):
            own, nodes = self._hill == hill, frame.forward(self.nodes)
            found = KDTree(nodes).query(nodes[own], range(1, k + 1))
            self._lengths[own], self._near[own] = found
            if d == 1 and k > 2:  # where a chance gap would break the chain of links
                beside = (np.flatnonzero(own)[:, None] + [-1, 1]).clip(0, m - 1)
                self._near[own, -2:] = beside
                self._lengths[own, -2:] = np.abs(nodes[beside, 0] - nodes[own])
        # No link leads into another hill from beyond the reach of that hill's kernel.
        for hill, frame in enumerate(frames):
            own, nodes = self._hill == hill, frame.forward(self.nodes)
            i, j = np.nonzero(own[self._near] & ~own[:, None])
            lengths = np.linalg.norm(nodes[i] - nodes[self._near[i, j]], axis=1)
            far = lengths > 1 + np.sqrt(d)
            self._near[i[far], j[far]] = i[far]

    def _shake(
        self, parts: list[Array], frames: list[Whitening], rng: np.random.Generator
    ) -> None:
        """Find the height of every node in every rival, up to a constant factor."""
        m, count = self.heights.shape
        self._variances, self._borrowed = np.zeros(m), np.zeros(m)
        with progress("smoothing", len(self.node_of_row)) as advance:
            for hill, (rows, frame) in enumerate(zip(parts, frames, strict=True)):
                points, counts = pool(frame.forward(rows), POOLED)
                nodes = frame.forward(self.nodes)
                volume = np.prod(frame.sds * frame.root.diagonal())
                for block in blocks(len(points), m // 4 + 1):
                    squares = cdist(nodes, points[block], "sqeuclidean")
                    kernel = np.exp(squares.clip(max=200) / -2) / volume
                    # A row's own bump would make a peak of it wherever rows are sparse.
                    kernel *= 1 - (squares < 1e-12) / counts[block]
                    # Each row has a gamma weight with mean 1, and gammas add up.
                    shapes = np.tile(counts[block] / SHAKE, (count, 1))
                    self.heights += kernel @ rng.gamma(shapes, SHAKE).T
                    self._variances += kernel**2 @ counts[block]
                    self._borrowed += (self._hill != hill) * (kernel @ counts[block])
                    advance(counts[block].sum())

    def _climb(self, heights: Array) -> IntArray:
        """Send each node up its steepest link, and merge the peaks below the bar."""
        near, m = self._near, len(heights)
        # A node is its own first neighbour, so a peak stays where it is.
        slopes = (heights[near] - heights[:, None]) / (self._lengths + 1e-12)
        peak = near[np.arange(m), slopes.argmax(axis=1)]
        while (peak != peak[peak]).any():
            peak = peak[peak]

        one, link = np.nonzero(peak[near] != peak[:, None])
        other = near[one, link]
        passes = np.where(heights[one] < heights[other], one, other)
        order = np.argsort(-heights[passes])
        highest = np.unique((peak[one] * m + peak[other])[order], return_index=True)[1]
        for i in order[np.sort(highest)]:
            lower, higher = sorted(peak[[one[i], other[i]]], key=heights.item)
            # Where two bandwidths meet, the wider one's spill can raise a false peak.
            drop = heights[lower] - self._borrowed[lower] - heights[passes[i]]
            error = np.sqrt(self._variances[lower] + self._variances[passes[i]])
            if drop <= self._bars[lower] * error:
                peak[peak == lower] = higher
        return np.unique(peak, return_inverse=True)[1]
