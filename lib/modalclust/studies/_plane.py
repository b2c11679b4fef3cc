"""Simulate the distance in measure in the plane, finely enough for huge samples."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from modalclust._checks import Array, IntArray, count
from modalclust._densities.mixture import NormalMixture
from modalclust._distance.matching import distance_from_overlap
from modalclust._rows import distinct_rows
from modalclust._theory.plane.boundaries import transformed
from modalclust._theory.plane.formula import slices, terrains
from modalclust._theory.plane.tracing import saddles_among, stationary_points, trace
from modalclust.studies._lattice_sample import SampleLattice
from modalclust.studies._replicates import SEED, replicate_rng, run_batches

MAIN = 0.01  # the least mass of a main cluster, unless a true one is nearly as light
NODES_AT_ONCE = 8_000_000
_COLUMNS = ["right", "shifted", "islands", "distance", "curves"]


def traced_distances(
    model: NormalMixture,
    n: int,
    H: ArrayLike,
    replicates: int = 200,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    progress: bool = True,
) -> pd.DataFrame:
    """Simulate mean shift in the plane by tracing its boundaries. Any n costs the same.

    The arguments are those of `multivariate.aedm` and `matrix_distances`. A sample is
    drawn as counts on a fine lattice, and its size is Poisson with mean n.

    Returns
    -------
    DataFrame
        A row for each sample. `right` says whether it has the right main clusters:
        one of over 1% of the mass for each true cluster, no others, and a saddle on
        each boundary. If so, `curves` lists the boundaries between them, `shifted`
        is the mass that those mislabel, `islands` is the mass of all the small false
        clusters, and `distance` is the sum. If not, these three are NaN.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> table = traced_distances(MODELS["M7"], 10**8, 0.2, replicates=3)
    >>> table.distance.round(3).tolist()
    [0.008, 0.008, 0.008]
    """
    n, replicates = count(n, "n"), count(replicates, "replicates")
    tracer = SampleTracer(model, H)

    def work(indices: range) -> list[tuple]:
        counts = [tracer.lattice.draw(n, replicate_rng(seed, i)) for i in indices]
        return tracer.measure(np.array(counts))

    batch = min(NODES_AT_ONCE // tracer.lattice.masses.size, 50)
    parts = run_batches(work, range(replicates), n_jobs, progress, batch_size=batch)
    return pd.DataFrame(sum(parts, []), columns=_COLUMNS)


class SampleTracer:
    """Finds samples' boundaries, in coordinates where H is the identity.

    An infinite sample's boundaries serve as guides. They say where to look for
    saddles, and stand in where a sample's boundary is lost among false clusters.
    """

    def __init__(self, model: NormalMixture, H: ArrayLike) -> None:
        truth, limit = terrains(model, H)
        self._slices = slices(model, truth, limit)
        self._root = np.linalg.cholesky(limit.H)
        self.lattice = SampleLattice(transformed(model, limit.whiten))
        self._modes = limit.modes @ limit.whiten.T
        self._main = min(MAIN, self._slices.overlap.sum(1).min() / 4)
        halves = list(zip(limit.arms[::2], limit.arms[1::2], strict=True))
        if any(one[1:] != other[:0:-1] for one, other in halves):
            raise ValueError(
                "a boundary of this mixture runs into a saddle, as when it is exactly "
                "symmetric, and such boundaries cannot be simulated by tracing"
            )
        self._sides = [one[1:] for one, _ in halves]
        self._guides = [_join(a.points, b.points) @ limit.whiten.T for a, b in halves]
        self._trees = [KDTree(guide) for guide in self._guides]
        seeds = np.vstack(self._guides)
        heights = self.lattice.masses[self.lattice.nearest(seeds)]
        seeds = seeds[heights > 1e-3 * heights.max()]
        self._seeds = seeds[distinct_rows(np.round(seeds))[0]]

    def measure(self, counts: Array) -> list[tuple]:
        """Return a row of `traced_distances` for each of a stack of samples."""
        patches = self.lattice.patches(counts)
        labels = [self._main_clusters(sample) for sample in counts]
        found = [
            (sample, *saddle)
            for sample, label in enumerate(labels)
            if label is not None
            for saddle in self._saddles(patches, sample, label)
        ]
        rows: list[tuple] = [(False, np.nan, np.nan, np.nan, ())] * len(counts)
        if not found:
            return rows
        owners, guides, saddles, along = map(np.array, zip(*found, strict=True))

        def field(points: Array, arms: IntArray) -> tuple[Array, Array]:
            return self.lattice.mean_shift(patches, owners[arms % len(owners)], points)

        starts, directions = np.vstack([saddles, saddles]), np.vstack([along, -along])
        arms = trace(field, starts, directions, self._stride, shortest=0.02)
        for sample, label in enumerate(labels):
            own = np.flatnonzero(owners == sample)
            if label is not None and len(set(guides[own])) == len(self._guides):
                curves = [_join(arms[k], arms[k + len(owners)]) for k in own]
                shifted = self._shifted(curves, saddles[own], guides[own])
                islands = self.lattice.masses[label < 0].sum()
                curves = [curve @ self._root.T for curve in curves]
                rows[sample] = True, shifted, islands, shifted + islands, curves
        return rows

    def _stride(self, points: Array) -> Array:
        inside = self.lattice.masses[self.lattice.nearest(points)] > 1e-10
        return 0.7 * self.lattice.spacing * inside

    def _main_clusters(self, counts: Array) -> IntArray | None:
        """Label the nodes, with −1 for islands, if the main clusters are right."""
        ends = self.lattice.summits(counts)
        masses = np.bincount(ends.ravel(), self.lattice.masses.ravel())
        main = np.flatnonzero(masses > self._main)
        nearest = KDTree(self._modes).query(self.lattice.nodes.reshape(-1, 2)[main])[1]
        if sorted(nearest) != list(range(len(self._modes))):
            return None
        names = np.full(ends.size, -1)
        names[main] = nearest
        return names[ends]

    def _saddles(
        self, patches: Array, sample: int, labels: IntArray
    ) -> list[tuple[int, Array, Array]]:
        """List the saddles between main clusters: guide, place and direction."""

        def field(points: Array, _: object = None) -> tuple[Array, Array]:
            return self.lattice.mean_shift(patches, np.array(sample), points)

        level = stationary_points(field, self._seeds, lambda _: 0.7, 12)
        level, found = level[distinct_rows(np.round(level, 3))[0]], []
        for saddle, along, across in zip(*saddles_among(level, field), strict=True):
            banks = self.lattice.nearest(saddle + np.outer([1.5, -1.5], across))
            fitting = [
                (tree.query(saddle)[0], guide, sign)
                for guide, tree in enumerate(self._trees)
                for sign in (1, -1)
                if tuple(labels[banks][::sign]) == self._sides[guide]
            ]
            if fitting:
                _, guide, sign = min(fitting)
                found.append((guide, saddle, sign * along))
        return found

    def _shifted(self, curves: list[Array], saddles: Array, guides: IntArray) -> float:
        """Take an infinite sample's overlaps, and move the mass each curve sweeps."""
        overlap = self._slices.overlap.copy()
        for curve, saddle, number in zip(curves, saddles, guides, strict=True):
            guide, (left, right) = self._guides[number], self._sides[number]
            middle = self._trees[number].query(saddle)[1]
            first = np.linalg.norm(guide[: middle + 1] - curve[0], axis=1).argmin()
            last = middle + np.linalg.norm(guide[middle:] - curve[-1], axis=1).argmin()
            loop = np.vstack([curve, guide[first : last + 1][::-1]])
            swept = self._slices.inside(loop @ self._root.T)
            overlap[:, left] += swept
            overlap[:, right] -= swept
        return distance_from_overlap(overlap.clip(0))


def _join(forwards: Array, backwards: Array) -> Array:
    """Make one curve of the two arms of a saddle."""
    return np.vstack([backwards[:0:-1], forwards])
