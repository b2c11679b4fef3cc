"""The distance in measure: the least mass to relabel to make two clusterings agree."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from modalclust._checks import Array, finite


def distance_from_overlap(table: ArrayLike) -> float:
    """Return the mass left over by the best matching of two clusterings.

    Parameters
    ----------
    table
        Entry (i, j) is the mass in cluster i of the one and cluster j of the
        other. Counts give a count, and probabilities a probability.

    Examples
    --------
    >>> distance_from_overlap([[10, 40, 0], [45, 0, 5]])
    15.0
    """
    table = finite(table, "table")
    if table.ndim != 2 or (table < 0).any():
        raise ValueError("table must be a matrix of masses, none of them negative")
    return float((table * unmatched(table)).sum())


def unmatched(table: Array) -> np.ndarray:
    """Mark the entries that the best matching of rows with columns leaves out."""
    marks = np.ones(table.shape, bool)
    marks[linear_sum_assignment(table, maximize=True)] = False
    return marks


def interval_distances(reference: Array, others: Array) -> Array:
    """Return the distances from one partition of the line to many.

    Partitions are given by the distribution function at their boundaries:
    `reference` has one list, and `others` a row for each, padded with ones.

    Intervals that overlap come in the same order in both partitions. The best
    matching is therefore built from left to right, for all rows at once.
    """
    edges = np.ones((*others.shape[:-1], others.shape[-1] + 2))
    edges[..., 0], edges[..., 1:-1] = 0, others
    # matched[..., j] is the most mass matched so far within the first j intervals.
    matched = np.zeros_like(edges)
    for low, high in zip([0, *reference], [*reference, 1], strict=True):
        overlap = np.diff(edges.clip(low, high))
        matched[..., 1:] = np.maximum(matched[..., 1:], matched[..., :-1] + overlap)
        np.maximum.accumulate(matched, axis=-1, out=matched)
    return np.maximum(1 - matched[..., -1], 0)
