"""One ranked list of hills, which "auto", "likely" and `n_clusters` each cut."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array, IntArray
from modalclust._densities.flow import drawn_in
from modalclust._densities.matrix_kde import Whitening

RANKED = ("likely", "auto")
HANDFUL = 10  # chance often leaves fewer points than this apart from the rest


class Candidate(NamedTuple):
    """A hill that may be a cluster."""

    mode: Array
    evidence: float
    bar: float  # the evidence that would prove it


class Ranking(NamedTuple):
    """The proven hills of a sample, then the likely ones, then others if asked for."""

    hills: list[Candidate]
    passes: IntArray  # the two hills that each pass parts, from the firmest down
    proven: int  # how many hills are proven,
    likely: int  # and how many are proven or likely
    landmarks: Array  # cuts on the line; or nodes, which claim the nearest points
    owners: IntArray  # the hill that holds each interval, or each node
    h: float  # a bandwidth typical of the hills


def nearest_node(points: Array, nodes: Array, H: Array) -> IntArray:
    """Return the index of the node nearest to each point, measured in bandwidths."""
    nodes, points = map(Whitening(nodes, H).forward, (nodes, points))
    # Far away only the direction matters, and the squares would lose all precision.
    points = drawn_in(points, np.zeros(1), 1e6 * (np.abs(nodes).max() + 1))
    return KDTree(nodes, balanced_tree=False).query(points)[1]
