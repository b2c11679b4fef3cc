"""The boundaries between the clusters of a normal mixture in the plane, as curves."""

from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from modalclust._checks import Array, IntArray
from modalclust._densities.mixture import NormalMixture
from modalclust._rows import group_ends
from modalclust._theory.plane.tracing import saddles_among, stationary_points, trace

REACH = 6.5  # standard deviations; the mass beyond is under 1e-9
STRIDE = 0.02  # the longest segment near a component, in its standard deviations


class Arm(NamedTuple):
    """Half a boundary, from its saddle down, and the clusters on either hand."""

    points: Array
    left: int
    right: int


def transformed(model: NormalMixture, matrix: Array) -> NormalMixture:
    """Return the distribution of `matrix` times a draw from the model."""
    variances = matrix @ model.variances @ matrix.T
    return NormalMixture(model.weights, model.means @ matrix.T, variances)


def smoothed(model: NormalMixture, H: Array) -> NormalMixture:
    """Return the mean of the kernel estimate, which is again a mixture."""
    return NormalMixture(model.weights, model.means, model.variances + H)


class Terrain:
    """A mixture's clusters: by steepest ascent, or by mean shift after smoothing.

    Without H these are the true clusters. With H they are those of an infinite
    sample, which steps from x to x + H ∇log f_H(x). The true paths are the limit of
    those for H = h²I as h → 0, so one tracer draws both.
    """

    def __init__(self, model: NormalMixture, H: Array | None = None) -> None:
        density = model if H is None else smoothed(model, H)
        if H is None:
            H = 1e-10 * np.linalg.eigvalsh(model.variances).min() * np.eye(2)
            self.whiten = np.eye(2)
        else:
            self.whiten = np.linalg.inv(np.linalg.cholesky(H))
        self.H = H
        self._climbed = transformed(density, self.whiten)
        self.modes: Array = self._climbed.modes @ np.linalg.inv(self.whiten).T

        # Curves are traced where the average component is a standard normal.
        self._root = np.linalg.cholesky(np.tensordot(model.weights, model.variances, 1))
        self._centre, shrink = model.weights @ model.means, np.linalg.inv(self._root)
        centred = NormalMixture(
            density.weights, density.means - self._centre, density.variances
        )
        self._round, self._H = transformed(centred, shrink), shrink @ H @ shrink.T
        self._hills = self._round._landscape
        self._sds = np.sqrt(np.linalg.eigvalsh(self._round.variances))

    def predict(self, points: Array) -> IntArray:
        """Label points that are not close to a boundary."""
        return self._climbed.predict(points @ self.whiten.T)

    @cached_property
    def arms(self) -> list[Arm]:
        """Two arms for each saddle, one after the other."""
        level = self._level_points()
        saddles, along, across = np.repeat(saddles_among(level, self._field), 2, axis=1)
        if len(saddles) < 2 * (len(self.modes) - 1):
            raise ValueError("a pass between two hills is too flat to be located")
        signs = np.resize([1, -1], len(saddles))[:, None]
        along, across = signs * along, signs * across
        hills = np.linalg.norm(self._round.means, axis=1) + REACH * self._sds[:, 1]
        radius = max(hills.max(), 1.1 * np.linalg.norm(level, axis=1).max())

        def stride(points: Array) -> Array:
            inside = np.linalg.norm(points, axis=1) < radius
            return STRIDE * self._scale(points) * inside

        curves = trace(self._field, saddles, along, stride, shortest=1e-6)
        # Start a little way down the arm, since a path from the saddle itself may
        # run into another saddle when the mixture is symmetric.
        nudge = 0.02 * self._scale(saddles)[:, None]
        left, right = (
            self.predict(self._back(saddles + nudge * (along + side * across)))
            for side in (1, -1)
        )
        return list(map(Arm, map(self._back, curves), left.tolist(), right.tolist()))

    def _back(self, points: Array) -> Array:
        return self._centre + points @ self._root.T

    def _field(self, points: Array, _: object = None) -> tuple[Array, Array]:
        gradient, hessian = self._hills.log_density(points)[1:]
        return gradient @ self._H, self._H @ hessian

    def _scale(self, points: Array) -> Array:
        """A length over which the density changes; it grows away from the hills."""
        return (self._sds[:, :1] * np.sqrt(1 + self._hills.pulls(points)[1])).min(0)

    def _level_points(self) -> Array:
        """Return each point at which the gradient vanishes, once."""
        seeds = self._seeds()
        found = stationary_points(self._field, seeds, lambda x: self._scale(x) / 4, 60)
        group = group_ends(found, 1e-4 * self._sds.min())[1]
        return found[np.sort(np.unique(group, return_index=True)[1])]

    def _seeds(self) -> Array:
        """Blend the components in twos and threes: every level point is a blend."""
        hills, corners = self._hills, np.eye(len(self._round.weights))
        first, second = np.triu_indices(len(corners), 1)

        def pairs(log_odds: Array) -> Array:
            share = expit(log_odds)[:, None]
            return share * corners[first] + (1 - share) * corners[second]

        # A deep valley is narrow, so bisect for where its two sides are equally high.
        even, rows = np.zeros(len(first)), np.arange(len(first))
        for change in 16 / 2.0 ** np.arange(40):
            logs = hills.log_peaks - hills.pulls(hills.blend(pairs(even)))[1] / 2
            even -= change * np.sign(logs[first, rows] - logs[second, rows])
        shares = [pairs(even + shift) for shift in np.linspace(-6, 6, 25)]
        inner = [(a, b, 7 - a - b) for a in range(1, 6) for b in range(1, 7 - a)]
        shares += [np.dot(inner, three) / 7 for three in combinations(corners, 3)]
        return hills.blend(np.vstack(shares))
