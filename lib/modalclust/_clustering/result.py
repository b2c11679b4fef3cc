"""What `cluster` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from modalclust._basins.basins import Basins
from modalclust._checks import Array, IntArray
from modalclust._clustering.advice import advice
from modalclust._clustering.ranking import RANKED, nearest_node
from modalclust._clustering.summary import as_html, as_text, summary
from modalclust._densities.kde import kernel_estimate
from modalclust._densities.matrix_kde import as_matrix, matrix_density
from modalclust._densities.partition import Partition
from modalclust._evidence.given import Passes
from modalclust._intake import as_points

if TYPE_CHECKING:
    from modalclust._uncertainty.result import Uncertainty


@dataclass(frozen=True, eq=False, repr=False)
class Clustering:
    """What `cluster` returns: a partition of the whole space, not just the sample.

    Attributes
    ----------
    sample
        A copy of the data: shape (n,) in one dimension, and (n, d) in more.
    columns
        The names of the coordinates.
    labels
        Each row's cluster, from 0 in the order of the modes' first coordinate.
    modes
        Each cluster's mode: shape (k,) or (k, d).
    bandwidth
        The number h in one dimension, and the matrix H in more. It is 0 if a
        selector was asked for and all the points are the same. For "likely" and
        "auto", which use several, it is a typical one.
    method
        "likely", "auto", a selector's name or "given".
    notes
        A sentence for each fallback, adjustment or merge that took place.
    """

    sample: Array
    columns: tuple[str, ...]
    labels: IntArray
    modes: Array
    bandwidth: Any
    method: str
    notes: tuple[str, ...]
    # What marks out the basins before any merging. On the line these are valleys.
    # Above it they are modes, or a ranking's nodes, which claim the nearest points.
    _landmarks: Array = field(kw_only=True)
    _cluster_of_basin: IntArray = field(kw_only=True)
    _known_evidence: Array | None = field(default=None, kw_only=True)
    _support: np.ndarray | None = field(default=None, kw_only=True)  # such as "proven"

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.columns)

    @property
    def sizes(self) -> IntArray:
        """The number of sample points in each cluster."""
        return np.bincount(self.labels, minlength=len(self.modes))

    @property
    def shares(self) -> Array:
        """The fraction of the sample in each cluster."""
        return self.sizes / len(self.labels)

    @cached_property
    def evidence(self) -> Array:
        """How far each cluster's peak stands above its highest pass.

        It is in standard errors, and chance alone gives up to 2 to 5 of them. A
        lone cluster has no pass, and is measured from 0. For "likely" and "auto"
        each has a bandwidth of its own, and only a proven pass counts against a
        proven hill.
        """
        known = self._known_evidence
        return self._passes.evidence() if known is None else known

    @property
    def partition(self) -> Partition:
        """The clusters as intervals. One dimension only; see `predict`."""
        if self.dimension > 1:
            raise ValueError("partition exists in one dimension only; use predict")
        return Partition(self._landmarks[np.diff(self._cluster_of_basin) != 0])

    def predict(self, points: Any) -> IntArray:
        """Return the cluster whose basin holds each new point."""
        points = as_points(points, self.columns)
        if len(self.modes) == 1:
            return np.zeros(len(points), np.intp)
        if self.dimension == 1:
            return self.partition.predict(points[:, 0])
        if self.method in RANKED:
            basins = nearest_node(points, self._landmarks, self.bandwidth)
        else:
            basins = self._basins.predict(points, self._landmarks)
        return self._cluster_of_basin[basins]

    def density(self, points: Any) -> Array:
        """Return the exact kernel estimate at each point."""
        points = as_points(points, self.columns)
        if not np.any(self.bandwidth):
            raise ValueError("the sample has no spread, so it has no density estimate")
        if self.dimension == 1:
            return kernel_estimate(self.sample, self.bandwidth, points[:, 0])
        return matrix_density(self.sample, self.bandwidth, points)

    def uncertainty(self, level: float = 0.95, rng: Any = 0) -> "Uncertainty":
        """Estimate how far this fit lies from the true clustering.

        It needs at least 50 rows. `level`, from 0.5 to 0.999, is how often an interval
        should hold the true valley. `rng` is a generator or a seed.
        """
        from modalclust._uncertainty import uncertainty  # which builds on this module

        return uncertainty(self, level, rng)

    @cached_property
    def _basins(self) -> Basins:
        return Basins(self.sample, self.bandwidth)

    @cached_property
    def _passes(self) -> Passes:
        d = self.dimension
        H = as_matrix(self.bandwidth if np.any(self.bandwidth) else 1.0, d)
        rows, modes = self.sample.reshape(-1, d), self.modes.reshape(-1, d)
        return Passes(rows, H, self.labels, modes)

    @cached_property
    def _advice(self) -> list[str]:
        rows = self.sample.reshape(-1, self.dimension)
        if self.method in RANKED or not np.ptp(rows, axis=0).any():
            return []
        lone = len(self.modes) == 1
        weak = np.zeros(1, bool) if lone else self.evidence < self._passes.bar()
        return advice(rows, self.predict, weak)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_landmarks" not in state:  # version 0.1 stored the fast path itself
            old = vars(state.pop("_basins"))
            state["_landmarks"] = old["modes" if "modes" in old else "boundaries"]
        vars(self).update(state)

    def __repr__(self) -> str:
        return as_text(*summary(self))

    def _repr_html_(self) -> str:
        return as_html(*summary(self))
