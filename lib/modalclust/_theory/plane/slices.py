"""The mass between curves, without pixels.

Cut the plane into thin slices. Along the middle of one, the boundaries are points and
the mass between two of them comes from the normal distribution function, as in
Chapter 2. So a gap is measured well however thin it is.
"""

import numpy as np
from scipy.special import ndtr

from modalclust._checks import Array, IntArray
from modalclust._densities.kernels import normal_derivative
from modalclust._densities.mixture import NormalMixture
from modalclust._theory.plane.boundaries import REACH, Terrain, transformed

TILT = 0.55  # radians, so that no slice runs along a likely boundary


class Slices:
    """A mixture's true clusters, cut up for comparison with `other`.

    Attributes
    ----------
    overlap
        The mass in each true cluster (rows) and each cluster of `other` (columns).
    """

    def __init__(self, model: NormalMixture, truth: Terrain, other: Terrain) -> None:
        root = np.linalg.cholesky(np.tensordot(model.weights, model.variances, 1))
        cos, sin = np.cos(TILT), np.sin(TILT)
        self._frame = np.array([[cos, sin], [-sin, cos]]) @ np.linalg.inv(root)
        model = transformed(model, self._frame)
        sds = np.sqrt(model.variances.diagonal(axis1=1, axis2=2))
        ticks = model.means + np.linspace(-REACH, REACH, 201)[:, None, None] * sds
        # A slice ends at every corner of a curve, so that within it all are straight.
        corners = [arm.points @ self._frame[1] for arm in truth.arms + other.arms]
        edges = np.unique(np.concatenate([ticks[..., 1].ravel(), *corners]))
        self._y = (edges[1:] + edges[:-1]) / 2

        # Each component along each slice: its mass, its mean and its sd.
        offsets = self._y[:, None] - model.means[:, 1]
        heights = model.weights * normal_derivative(offsets, 0, sds[:, 1])
        self._masses = heights * np.diff(edges)[:, None]
        slopes = model.variances[:, 0, 1] / sds[:, 1] ** 2
        self._means = model.means[:, 0] + slopes * offsets
        self._sds = np.sqrt(np.linalg.det(model.variances)) / sds[:, 1]

        self._below, labels = self._intervals(truth)
        self._is_in = np.eye(len(truth.modes))[labels]
        below, labels = self._intervals(other)
        rows = np.arange(len(self._y))
        shared = np.diff([self._share_out(rows, mass) for mass in below.T], axis=0)
        is_in = np.eye(len(other.modes))[labels]
        self.overlap: Array = np.einsum("mri,rmj->ij", shared, is_in)

    def inside(self, loop: Array) -> Array:
        """Return each true cluster's mass in a loop; negative if it runs clockwise."""
        rows, x, upwards = self._crossings(np.vstack([loop, loop[:1]]))
        return upwards @ self._share_out(rows, self._mass_before(rows, x))

    def _crossings(self, curve: Array) -> tuple[IntArray, Array, Array]:
        """Return which slices a curve crosses, where, and in which direction."""
        x, y = self._frame @ curve.T
        passed = np.searchsorted(self._y, y)
        counts = np.abs(np.diff(passed))
        segment = np.repeat(np.arange(len(counts)), counts)
        nth = np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]
        rows = np.minimum(passed[:-1], passed[1:])[segment] + nth
        run, rise = np.diff(x)[segment], np.diff(y)[segment]
        at = x[segment] + run * (self._y[rows] - y[segment]) / rise
        return rows, at, np.sign(rise)

    def _mass_before(self, rows: IntArray, x: Array) -> Array:
        z = (x[:, None] - self._means[rows]) / self._sds
        return (self._masses[rows] * ndtr(z)).sum(1)

    def _share_out(self, rows: IntArray, mass: Array) -> Array:
        """Split the first `mass` of each slice among the true clusters."""
        parts = np.diff(np.minimum(self._below[rows], mass[:, None]), axis=1)
        return np.einsum("rm,rmi->ri", parts, self._is_in[rows])

    def _intervals(self, terrain: Terrain) -> tuple[Array, IntArray]:
        """Return the mass before each cut of each slice, and the labels between."""
        found = [self._crossings(arm.points) for arm in terrain.arms]
        arm = np.repeat(np.arange(len(found)), [len(rows) for rows, _, _ in found])
        rows, x, _ = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort([x, rows])
        rows, x, arm = rows[order], x[order], arm[order]
        nth = 1 + np.arange(len(rows)) - np.searchsorted(rows, rows)
        cuts = np.full((len(self._y), nth.max() + 2), np.inf)
        cuts[:, 0], cuts[rows, nth] = -np.inf, x
        pattern = np.full(cuts.shape, -1)
        pattern[rows, nth] = arm
        every = np.arange(len(cuts))
        below = np.column_stack([self._mass_before(every, cut) for cut in cuts.T])

        # Neighbouring slices that meet the same arms in the same order have the same
        # labels. One climb, from where an interval is heaviest, serves them all.
        changes = np.r_[True, (pattern[1:] != pattern[:-1]).any(1)]
        starts = np.flatnonzero(changes)
        runs = np.split(np.diff(below, axis=1), starts[1:])
        best = starts[:, None] + [run.argmax(0) for run in runs]
        nth = np.arange(best.shape[1])
        reach = REACH * self._sds
        span = (self._means - reach).min(1)[best], (self._means + reach).max(1)[best]
        low, high = cuts[best, nth].clip(*span), cuts[best, nth + 1].clip(*span)
        middles = np.stack([(low + high) / 2, self._y[best]], axis=-1)
        labels = terrain.predict(middles @ np.linalg.inv(self._frame).T)
        return below, labels[np.cumsum(changes) - 1]
