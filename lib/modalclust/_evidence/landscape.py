"""The kernel estimate as a landscape: a height at each node, a pass on each edge.

A height is a count. It is the sum of exp(−distance² / 2h²) over the other points,
which is the kernel estimate but for a constant factor.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._evidence.counts import evidence, pass_between, standard_errors
from modalclust._evidence.graph import Graph
from modalclust._rows import blocks

# Lengths, in bandwidths.
POOLED = 0.5  # the points of a box this wide act as their mean
SIGHT = 4  # points further away are not counted
STRIDE = 2  # no valley worth the name fits between two nodes this close

BLOCK, SPARSE = 64, 50


class Landscape:
    """The counts at one bandwidth, with the edges in order from the highest down."""

    def __init__(self, graph: Graph, h: float, counts: Array, squares: Array) -> None:
        """`squares` holds the sums of the squared weights: the counts' variances."""
        self.graph, self.h, self.counts = graph, h, counts
        dimension = graph.nodes.shape[1]
        # A weighted count varies less than a Poisson count does, by this factor.
        self._factors = np.maximum(squares / (counts + 1e-12), 2 ** (-dimension / 2))
        # The fraction of a window that each node accounts for.
        self.windows = graph.weights / (counts + 1)
        # In d dimensions a window √2 times as wide holds 2^(d/2) times as many points.
        growth = (self.windows @ counts + 1e-12) / (self.windows @ squares + 1e-12)
        self.dimension = min(2 * np.log2(growth), dimension)

        width = h * np.sqrt(dimension + 5)  # of a window, in effect
        shortcuts, spans = self._shortcuts(graph.edges[:, graph.gaps <= width])
        edges = np.hstack([graph.edges, shortcuts])
        gaps = np.append(graph.gaps, np.zeros(shortcuts.shape[1]))
        low, high = np.where(counts[edges[0]] < counts[edges[1]], edges, edges[::-1])
        levels, widths = pass_between(counts[low], counts[high], gaps / h, dimension)
        # Of the edges up from one node, the steepest comes first.
        lengths = np.append(graph.lengths, spans)
        slopes = (counts[high] - counts[low]) / (lengths + h / 1000)
        order = np.lexsort([np.where(widths > 1, gaps, -slopes), -levels])
        self.edges, self.levels = np.array([low[order], high[order]]), levels[order]
        self._widths = widths[order]

    def evidence(self, peaks: IntArray, passes: IntArray) -> Array:
        """Return how far some nodes stand above some edges, in standard errors."""
        ends = self._factors[peaks], self._factors[self.edges[0, passes]]
        z = evidence(
            self.counts[peaks], self.levels[passes], self._widths[passes], ends
        )
        # A box wider than the window may hide any valley.
        return z * (self.graph.widths[peaks] <= STRIDE * self.h)

    def height(self, peak: int) -> float:
        """Return how far a node with no pass stands above 0, in standard errors."""
        return float(standard_errors(self.counts[peak] / self._factors[peak], 0))

    def _shortcuts(self, edges: IntArray) -> tuple[IntArray, Array]:
        """Return edges from seeming peaks to higher nodes nearby, and their lengths."""
        counts, nodes = self.counts, self.graph.nodes
        on_top = counts >= 1
        on_top[np.where(counts[edges[0]] < counts[edges[1]], *edges)] = False
        tops = np.flatnonzero(on_top)
        pairs = KDTree(nodes[tops]).sparse_distance_matrix(
            self.graph.tree, STRIDE * self.h, output_type="ndarray"
        )
        ends = np.array([tops[pairs["i"]], pairs["j"]])
        uphill = counts[ends[1]] > counts[ends[0]]
        return ends[:, uphill], pairs["v"][uphill]


def landscapes(points: Array, graph: Graph, h: float) -> Iterator[Landscape]:
    """Yield the landscape at h, √2 h, 2 h and so on, until a window holds all.

    One that hardly differs from the last is left out.
    """
    weights, finer, last = np.full(len(points), graph.worth), None, None
    extent = np.ptp(graph.nodes, axis=0).max()
    h /= np.sqrt(2)
    while True:
        points, weights = pool(points, POOLED * h, weights)
        counts = _counts(graph.tree, points, weights, h)
        # A weight squared is the weight at a bandwidth √2 times smaller.
        if finer is not None:
            if last is None or not np.allclose(counts, last, rtol=0.02, atol=0.02):
                yield Landscape(graph, h, last := counts, finer)
            if 4 * h > extent:
                return
        h, finer = h * np.sqrt(2), counts


def _counts(nodes: KDTree, points: Array, weights: Array, h: float) -> Array:
    """Sum the weights of the points in sight of each node, and set one aside."""
    sight = h * np.sqrt(SIGHT**2 + 2 * nodes.m)
    tree = KDTree(points, balanced_tree=False)
    trial = nodes.data[:: 1 + nodes.n // 30]
    seen = tree.query_ball_point(trial, sight, return_length=True).mean()
    if seen < len(points) / SPARSE:
        pairs = nodes.sparse_distance_matrix(tree, sight, output_type="ndarray")
        terms = np.exp((pairs["v"] / h) ** 2 / -2) * weights[pairs["j"]]
        sums = np.bincount(pairs["i"], terms, nodes.n)
    else:
        sums, columns = np.zeros(nodes.n), points.T.copy()
        for start in range(0, nodes.n, BLOCK):
            rows = nodes.indices[start : start + BLOCK]
            here = nodes.data[rows]
            low, high = here.min(0)[:, None] - sight, here.max(0)[:, None] + sight
            near = np.flatnonzero(((columns > low) & (columns < high)).all(0))
            for block in blocks(len(near), BLOCK):
                squares = cdist(here / h, points[near[block]] / h, "sqeuclidean")
                # Single precision is ample for a count, and three times as fast.
                terms = np.minimum(squares, 100, out=squares).astype(np.float32)
                np.exp(np.multiply(terms, -0.5, out=terms), out=terms)
                sums[rows] += terms @ weights[near[block]].astype(np.float32)
    return np.maximum(np.round(sums - 1, 6), 0)
