"""Fewer clusters from a fit: the best supported, or those that are large enough."""

from dataclasses import replace

import numpy as np

from modalclust._checks import IntArray
from modalclust._clustering.ranking import nearest_node
from modalclust._clustering.result import Clustering
from modalclust._densities.matrix_kde import as_matrix
from modalclust._evidence.given import joins
from modalclust._graphs import greatest_of_each, pieces


def keep_best(fit: Clustering, k: int) -> Clustering:
    """Keep k modes of one estimate. The others join a neighbour over their pass."""
    if (m := len(fit.modes)) <= k:
        return fit
    landscape = fit._passes.landscape
    found, heights = joins(landscape, fit._passes.labels), landscape.counts[-m:]
    weak = np.lexsort([heights[found.lower], found.evidence])[: m - k]
    piece = pieces(found.sides[:, weak], m)
    kept = greatest_of_each(piece, heights)
    note = (
        f"The {k:,} best supported of {m:,} modes were kept. The others "
        "joined a neighbour over their highest pass."
    )
    return _merged(fit, np.sort(kept), np.argsort(np.argsort(kept))[piece], note)


def merge_small(fit: Clustering, min_size: int) -> Clustering:
    """Give each small cluster to the large one nearest to its mode."""
    large = fit.sizes >= min_size
    if not large.any():
        raise ValueError(
            f"min_size is {min_size}, but the largest cluster has {fit.sizes.max()} "
            "point(s); lower it or widen the bandwidth"
        )
    if large.all():
        return fit
    d, kept = fit.dimension, large[fit.labels]
    points, small = fit.sample[kept].reshape(-1, d), fit.modes[~large].reshape(-1, d)
    nearest = nearest_node(small, points, as_matrix(fit.bandwidth, d))
    target = np.cumsum(large) - 1
    target[~large] = target[fit.labels[kept][nearest]]
    note = (
        f"Clusters of fewer than {min_size:,} points joined the nearest large one "
        f"(clusters merged: {len(small):,}; points moved: {(~kept).sum():,})."
    )
    return _merged(fit, large, target, note)


def _merged(
    fit: Clustering, kept: np.ndarray, target: IntArray, note: str
) -> Clustering:
    evidence, support = fit._known_evidence, fit._support
    return replace(
        fit,
        labels=target[fit.labels],
        modes=fit.modes[kept],
        notes=(*fit.notes, note),
        _cluster_of_basin=target[fit._cluster_of_basin],
        _known_evidence=None if evidence is None else evidence[kept],
        _support=None if support is None else support[kept],
    )
