"""The modes of a normal mixture in several dimensions, and their basins."""

from itertools import combinations

import numpy as np
from scipy.spatial import KDTree
from scipy.special import softmax

from modalclust._checks import Array, IntArray
from modalclust._densities.flow import drawn_in, follow_gradient
from modalclust._rows import blocks, group_ends

STRIDE = 0.15  # the longest step, in standard deviations of any component
SAME_MODE = 1e-3  # likewise in standard deviations


class Landscape:
    """The logarithm of a mixture's density, as a surface to climb."""

    def __init__(self, weights: Array, means: Array, covariances: Array) -> None:
        self.means = means
        self.precisions = np.linalg.inv(covariances)
        # The log of each component's peak, but for the factor (2π)^(-d/2).
        self.log_peaks = np.c_[np.log(weights) - np.linalg.slogdet(covariances)[1] / 2]
        # The least standard deviation of each coordinate is its unit of length.
        self.unit = np.sqrt(covariances.diagonal(axis1=1, axis2=2).min(0))

    def pulls(self, points: Array) -> tuple[Array, Array]:
        """Each component's own gradient, and the squared distance to its mean."""
        offsets = self.means[:, None] - points
        pulls = offsets @ self.precisions
        return pulls, np.einsum("kmi,kmi->km", pulls, offsets)

    def shares(self, points: Array) -> Array:
        """Return each component's share of the density, a column for each point."""
        return softmax(self.log_peaks - self.pulls(points)[1] / 2, axis=0)

    def log_density(self, points: Array) -> tuple[Array, Array, Array]:
        """Return log f at points (m, d), with its gradient and its Hessian."""
        pulls, squares = self.pulls(points)
        logs = self.log_peaks - squares / 2
        total = np.logaddexp.reduce(logs) - points.shape[1] * np.log(2 * np.pi) / 2
        shares = softmax(logs, axis=0)
        gradient = np.einsum("km,kmi->mi", shares, pulls)
        pulls -= gradient
        spread = np.einsum("kmi,kmj->mij", shares[..., None] * pulls, pulls)
        return total, gradient, spread - np.tensordot(shares.T, self.precisions, 1)

    def blend(self, shares: Array) -> Array:
        """Return where the gradient would vanish, given rows of components' shares."""
        pulled = shares @ np.einsum("kij,kj->ki", self.precisions, self.means)
        precisions = np.tensordot(shares, self.precisions, 1)
        return np.linalg.solve(precisions, pulled[..., None])[..., 0]

    def shift(self, points: Array, steps: int) -> Array:
        """Climb by the mixture's own mean shift, whose paths are not the steepest."""
        for _ in range(steps):
            points = self.blend(self.shares(points).T)
        return points

    def stride(self, points: Array, axes: Array) -> Array:
        """Steps may grow with the distance from a component, but never jump it."""
        lengths = np.full(points.shape, np.inf)
        _, squares = self.pulls(points)
        for precision, square in zip(self.precisions, squares, strict=True):
            turned = np.tensordot(axes, precision, (1, 0))
            stiffness = np.einsum("mji,mij->mj", turned, axes)
            lengths = np.minimum(lengths, (1 + square[:, None] / 9) / stiffness)
        return STRIDE * np.sqrt(lengths)

    def climb(self, points: Array) -> Array:
        bound = 1e6 * (self.unit + np.ptp(self.means, axis=0))
        points = drawn_in(points, self.means.mean(0), bound)
        return follow_gradient(points, lambda x: self.log_density(x)[1:], self.stride)

    def modes(self) -> Array:
        """Climb from the means and from the ridge line between each pair.

        The ridge line holds every mode of two components. Where three or more
        meet, a mode may lie off these lines, so each triple adds its centre.
        """
        corners = np.eye(len(self.means))
        blends = list(corners)
        for pair in combinations(corners, 2):
            blends += list(np.linspace(*pair, 21)[1:-1])
        blends += [np.mean(triple, axis=0) for triple in combinations(corners, 3)]
        ends = self.climb(self.blend(np.array(blends)))
        modes = ends[group_ends(ends / self.unit, SAME_MODE)[0]]
        # Rounding lets the second coordinate order modes that tie in the first.
        return modes[np.lexsort(np.round(modes / self.unit, 6).T[::-1])]

    def labels(self, points: Array, modes: Array) -> IntArray:
        """Return the index of the mode that steepest ascent reaches from each point."""
        labels, tree = np.empty(len(points), np.intp), KDTree(modes / self.unit)
        for block in blocks(len(points), 16):
            labels[block] = tree.query(self.climb(points[block]) / self.unit)[1]
        return labels
