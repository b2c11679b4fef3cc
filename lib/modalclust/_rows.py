"""Tools for tables of points: cut the rows into blocks, and find rows that agree."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array, IntArray
from modalclust._graphs import pieces

PAIRS = 2**17  # pairs of points held at once; this many stay in the cache


def blocks(rows: int, partners: int) -> Iterator[slice]:
    """Cut the rows into blocks that make at most about PAIRS pairs each."""
    size = max(PAIRS // partners, 1)
    return (slice(first, first + size) for first in range(0, rows, size))


def distinct_rows(rows: Array) -> tuple[IntArray, IntArray]:
    """Return one index for each distinct row, and the group of every row.

    This is `np.unique` along the first axis, several times faster.
    """
    order = np.lexsort(rows.T[::-1])
    ordered = rows.take(order, axis=0)
    new = np.zeros(len(rows), dtype=bool)
    new[:1] = True
    for column in ordered.T:
        new[1:] |= column[1:] != column[:-1]
    groups = np.empty_like(order)
    groups[order] = np.cumsum(new) - 1
    return order[new], groups


def group_ends(ends: Array, radius: float) -> tuple[IntArray, IntArray]:
    """Group the points that a chain of links shorter than `radius` joins.

    Returns the index of one point of each group, and the group of every point.
    """
    # Thousands of paths may end on one spot; do not list all their pairs.
    kept, spot = distinct_rows(np.round(ends * (8 / radius)))
    links = KDTree(ends[kept]).query_pairs(radius, output_type="ndarray")
    groups = pieces(links.T, len(kept))
    return kept[np.unique(groups, return_index=True)[1]], groups[spot]
