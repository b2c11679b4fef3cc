"""Exact kernel sums that skip the data too far away to count. H is the identity.

Points that lie together have much the same neighbours. So they are taken in groups,
and the sums of a group are two matrix products with an exponential in between.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from modalclust._checks import Array, IntArray
from modalclust._progress import progress
from modalclust._rows import PAIRS, blocks

# A datum whose squared distance exceeds the nearest one's by this much has e^-23, or
# 1e-10, of its weight. A step on the way to a mode can do with e^-16, or 1e-7.
NEGLIGIBLE, NEGLIGIBLE_ON_THE_WAY = 46, 32
LEAF = 32  # the data are kept or skipped in boxes of at most this many rows
GROUP, GROUP_WIDTH = 256, 8  # a group this small and narrow gains little by a split
# Across more bandwidths than these, single and double precision lose too many digits.
SINGLE_WIDTH, DOUBLE_WIDTH = 30, 3000


class Neighbours:
    """A whitened sample, (n, d), in which each row stands for `counts` points."""

    def __init__(self, data: Array, counts: Array) -> None:
        self.data, self.counts = data, counts
        self.tree = cKDTree(data, LEAF, balanced_tree=False)
        self._columns = data[self.tree.indices].T.copy()
        self._log_counts = np.log(counts[self.tree.indices])
        self._starts = np.array(leaf_starts(self.tree))
        self._sizes = np.diff(self._starts, append=len(data))
        self._low = np.minimum.reduceat(self._columns, self._starts, axis=1)
        self._high = np.maximum.reduceat(self._columns, self._starts, axis=1)

    def steps(self, points: Array) -> Array:
        """Return the step of mean shift from each point."""
        return self._moments(points, precise=False)[0]

    def derivatives(self, points: Array) -> tuple[Array, Array]:
        """Return the gradient and the Hessian of the log of the estimate.

        They are the mean of the offsets to the data under the kernel weights,
        and their covariance minus the identity.
        """
        mean, covariance = self._moments(points, precise=True)
        return mean, covariance - np.eye(points.shape[1])

    def _moments(self, points: Array, precise: bool) -> tuple[Array, Array]:
        """Return the mean offset to the data and, if `precise`, their covariance."""
        m, d = points.shape
        distances, nearest = self.tree.query(points, 2)
        anchors = self.data[nearest[:, 0]]
        reach = distances[:, 0] ** 2 + (
            NEGLIGIBLE if precise else NEGLIGIBLE_ON_THE_WAY
        )
        # These values are already right for a point that has only one neighbour.
        mean, covariance = anchors - points, np.zeros((m if precise else 0, d, d))
        crowded = np.flatnonzero(distances[:, 1] ** 2 <= reach)
        i, j = np.triu_indices(d if precise else 0)

        with progress("sums", len(crowded)) as advance:
            for rows, near in self._groups(points, reach, crowded):
                origin = anchors[rows[0]]
                at = points[rows] - origin
                single = not precise and np.abs(at).max() < SINGLE_WIDTH
                terms = np.ones(
                    (1 + d + len(i), len(near)), np.float32 if single else float
                )
                offsets = terms[1 : d + 1]
                np.subtract(
                    self._columns.take(near, axis=1), origin[:, None], out=offsets
                )
                for row, a, b in zip(terms[d + 1 :], i, j, strict=True):
                    np.multiply(offsets[a], offsets[b], out=row)
                means = _kernel_means(at, terms, self._log_counts[near])
                mean[rows] = means[:, :d] - at
                if precise:
                    spread = means[:, d:] - means[:, i] * means[:, j]
                    covariance[rows[:, None], i, j] = spread
                    covariance[rows[:, None], j, i] = spread
                advance(len(rows))
        return mean, covariance

    def _groups(
        self, points: Array, reach: Array, rows: IntArray
    ) -> Iterator[tuple[IntArray, IntArray]]:
        """Halve the rows into groups, and yield each with the data in its reach."""
        waiting = [(rows, np.arange(len(self._starts)))] if len(rows) else []
        while waiting:
            rows, leaves = waiting.pop()
            group = points[rows].T.copy()
            low, high = group.min(1, keepdims=True), group.max(1, keepdims=True)
            below, above = self._low.take(leaves, 1), self._high.take(leaves, 1)
            gaps = np.maximum(np.maximum(below - high, low - above), 0)
            leaves = leaves[(gaps**2).sum(0) <= reach[rows].max() * (1 + 1e-12)]
            sizes, width = self._sizes[leaves], (high - low).max()
            cheap = len(rows) * sizes.sum() <= PAIRS / 2 and width < DOUBLE_WIDTH
            if cheap or (len(rows) <= GROUP and width < GROUP_WIDTH):
                jumps = self._starts[leaves] - (np.cumsum(sizes) - sizes)
                yield rows, np.repeat(jumps, sizes) + np.arange(sizes.sum())
            else:
                half = len(rows) // 2
                rows = rows[np.argpartition(group[np.argmax(high - low)], half)]
                waiting += [(rows[:half], leaves), (rows[half:], leaves)]


def _kernel_means(points: Array, terms: Array, log_counts: Array) -> Array:
    """Average the terms under each point's kernel. They begin with 1 and the data."""
    # −|p − x|²/2 is p·x − |x|²/2, but for a constant that cancels in the average.
    left = np.column_stack([np.ones(len(points)), points]).astype(terms.dtype)
    right = terms[: left.shape[1]].copy()
    right[0] = log_counts - np.einsum("ij,ij->j", right[1:], right[1:]) / 2
    sums = np.empty((len(points), len(terms)))
    for block in blocks(len(points), min(len(log_counts), PAIRS // 16)):
        weights = left[block] @ right
        weights -= weights.max(1, keepdims=True)
        sums[block] = np.exp(weights, out=weights) @ terms.T
    return sums[:, 1:] / sums[:, :1]


def leaf_starts(tree: cKDTree) -> list[int]:
    """Return where each leaf begins in the tree's ordering of the rows."""
    starts, waiting = [], [tree.tree]
    while waiting:
        node = waiting.pop()
        if node.lesser is None:
            starts.append(node.start_idx)
        else:
            waiting += [node.greater, node.lesser]
    return starts
