"""A connected graph on the sample, along which to look for passes."""

import numpy as np
from scipy.spatial import KDTree, cKDTree

from modalclust._basins.neighbours import leaf_starts
from modalclust._checks import Array, IntArray
from modalclust._graphs import greatest_of_each, pieces
from modalclust._rows import distinct_rows

MOST_NODES = 4000
NEIGHBOURS = 10


class Graph:
    """Nodes that stand for the points, and edges between near nodes.

    In a small sample each distinct point is a node. In a large one a node is the mean
    of a box of points. `members` gives a point of each, and `weights` their number,
    times the `worth` of one. Any `extra` places come last, and stand for no point.
    """

    def __init__(
        self, points: Array, worth: float = 1.0, extra: Array | None = None
    ) -> None:
        self.members, nodes, low, high, sizes = _boxes(points)
        self.worth, self.weights = worth, worth * sizes
        if extra is not None:
            nodes, low, high = (np.vstack([each, extra]) for each in (nodes, low, high))
            self.weights = np.append(self.weights, np.zeros(len(extra)))
        self.nodes, self.tree = nodes, KDTree(nodes, balanced_tree=False)
        self.widths = np.linalg.norm(high - low, axis=1)
        self.edges = u, v = _neighbour_edges(self.tree)
        self.lengths = np.linalg.norm(nodes[u] - nodes[v], axis=1)
        # The empty stretch that each edge crosses.
        apart = np.maximum(np.maximum(low[u] - high[v], low[v] - high[u]), 0)
        self.gaps = np.linalg.norm(apart, axis=1)


def _boxes(points: Array) -> tuple[IntArray, Array, Array, Array, Array]:
    """Return a member, the mean, the two corners and the size of each box."""
    first, copy = distinct_rows(points)
    points, weights = points[first], np.bincount(copy).astype(float)
    if len(points) <= MOST_NODES:
        return first, points, points, points, weights
    box = _leaves(points)
    order = np.argsort(box, kind="stable")
    starts = np.flatnonzero(np.diff(box[order], prepend=-1))
    points, weights = points[order], weights[order]
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    totals = np.add.reduceat(weights, starts)
    means = np.add.reduceat(points * weights[:, None], starts) / totals[:, None]
    return first[order[starts]], means.clip(low, high), low, high, totals


def _leaves(points: Array) -> IntArray:
    """Number boxes of about equal counts, cutting up the widest: valleys lie there."""
    # The leaves of a tree end up about two thirds full.
    tree = cKDTree(points, -(-7 * len(points) // (4 * MOST_NODES)), balanced_tree=False)
    starts, points = leaf_starts(tree), points[tree.indices]
    leaf = np.repeat(np.arange(len(starts)), np.diff([*starts, len(points)]))
    spans = np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts)
    side = np.quantile(widths := spans.max(1), 0.95)
    while side and (wide := widths[leaf] > side).any():
        cells = np.column_stack([leaf[wide], np.floor(points[wide] / side)])
        first, cell = distinct_rows(cells)
        if len(first) <= MOST_NODES / 5:
            leaf[wide] = len(starts) + cell
            break
        side *= 2
    return leaf[np.argsort(tree.indices)]


def _neighbour_edges(tree: KDTree) -> IntArray:
    """Return pairs of near nodes, (2, edges), enough to connect them all."""
    nodes, m = tree.data, tree.n
    if tree.m == 1 or m == 1:
        order = np.argsort(nodes[:, 0], kind="stable")
        return np.array([order[:-1], order[1:]])
    k = min(NEIGHBOURS + 1, m)
    edges = np.array([np.repeat(np.arange(m), k), tree.query(nodes, k)[1].ravel()])
    while (island := pieces(edges, m)).any():
        edges = np.hstack([edges, *_bridges(nodes, island)])
    edges = edges[:, edges[0] != edges[1]]
    return np.array(np.divmod(np.unique(edges.min(0) * m + edges.max(0)), m))


def _bridges(nodes: Array, island: IntArray) -> list[IntArray]:
    """Return edges between islands, among them the shortest one out of each."""
    bridges = []
    # Any two islands differ in some binary digit of their numbers.
    for digit in range(int(island.max()).bit_length()):
        side = (island >> digit) % 2 == 1
        for here in (side, ~side):
            starts, ends = np.flatnonzero(here), np.flatnonzero(~here)
            lengths, nearest = KDTree(nodes[ends]).query(nodes[starts])
            best = greatest_of_each(island[starts], -lengths)
            bridges.append(np.array([starts[best], ends[nearest[best]]]))
    return bridges
