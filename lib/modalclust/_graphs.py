"""Tools for graphs, whose edges are pairs of node numbers, of shape (2, edges)."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from modalclust._checks import Array, IntArray


def greatest_of_each(group: IntArray, values: Array) -> IntArray:
    """Return the index of the greatest value in each group that occurs."""
    order = np.lexsort([-values, group])
    return order[np.diff(group[order], prepend=-1) > 0]


def pieces(edges: IntArray, m: int) -> IntArray:
    """Number the connected pieces of a graph on m nodes."""
    graph = coo_array((np.ones(edges.shape[1]), tuple(edges)), (m, m))
    return connected_components(graph, directed=False)[1].astype(np.intp)


def first_links(edges: IntArray, m: int) -> IntArray:
    """Go through the edges in order, and return those that join two separate pieces."""
    pairs, first = np.unique(edges.min(0) * m + edges.max(0), return_index=True)
    ends = np.array(np.divmod(pairs, m), np.int32)  # older SciPy takes no other type
    tree = minimum_spanning_tree(coo_array((first + 1.0, tuple(ends)), (m, m)))
    return np.sort(tree.data).astype(np.intp) - 1
