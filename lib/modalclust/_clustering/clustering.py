"""From a sample to its modal clustering."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from modalclust._bandwidths.selectors import SELECTORS, check_method, choose
from modalclust._basins.basins import Basins
from modalclust._checks import Array, IntArray, count
from modalclust._clustering.advice import advice
from modalclust._clustering.summary import summary_html, summary_text
from modalclust._densities.binned import BinnedSample
from modalclust._densities.kde import kernel_estimate
from modalclust._densities.matrix_kde import as_matrix, matrix_density
from modalclust._densities.partition import Partition
from modalclust._evidence.auto import nearest_node, supported_clusters
from modalclust._evidence.given import Passes
from modalclust._evidence.survey import Survey
from modalclust._intake import as_points, as_sample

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
        selector was asked for and all the points are the same. For "auto" it is
        the one at which the borders were drawn.
    method
        The selector's name, "auto" or "given".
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
    # Above it they are modes, or for "auto" nodes that claim the points nearest them.
    _landmarks: Array = field(kw_only=True)
    _cluster_of_basin: IntArray = field(kw_only=True)
    _known_evidence: Array | None = field(default=None, kw_only=True)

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
        lone cluster has no pass, and is measured from 0. For "auto", each cluster
        is measured at the bandwidth that shows it best.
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
        if self.method == "auto":
            widths = np.sqrt(self.bandwidth.diagonal())
            basins = nearest_node(points, self._landmarks, widths)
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
        if self.method == "auto" or not np.ptp(rows, axis=0).any():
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
        return summary_text(self, self._advice)

    def _repr_html_(self) -> str:
        return summary_html(self, self._advice)


def cluster(
    x: Any, bandwidth: Any = "pi1", *, min_size: int = 1, n_clusters: int | None = None
) -> Clustering:
    """Cluster a sample by the modes of its Gaussian kernel estimate.

    Parameters
    ----------
    x
        A list, array, Series or DataFrame, with one row for each observation
        and one to six columns.
    bandwidth
        "auto" looks across bandwidths, and keeps the modes that the data support.
        Anything else takes one estimate, and makes a cluster of its every mode: one
        of `SELECTORS`; a number h, the kernel's standard deviation; or a matrix H,
        its covariance. In d dimensions a number means H = h²I.
    min_size
        A cluster with fewer points joins the large cluster that has the point
        nearest to its mode. By default nothing is merged.
    n_clusters
        Keep this many, the best supported. The rest join a neighbour over their
        highest pass. They are sought among the one estimate's modes, or with "auto"
        across bandwidths. The default, "pi1", turns into "auto", except on the line
        when some of them are too faint for "auto" and the plug-in shows them all.

    Examples
    --------
    >>> fit = cluster([1.0, 1.2, 0.9, 5.0, 5.3], bandwidth=0.5)
    >>> fit.labels.tolist(), fit.predict([-100, 4]).tolist()
    ([0, 0, 0, 1, 1], [0, 1])
    >>> cluster([1, 2, 3, 101, 102, 103, 201, 202, 203], "auto").modes.round()
    array([  2., 102., 202.])
    """
    rows, columns = as_sample(x)
    min_size = count(min_size, "min_size")
    k = None if n_clusters is None else count(n_clusters, "n_clusters")
    name = bandwidth if isinstance(bandwidth, str) else ""
    searching = name == "auto" or (name == "pi1" and k)
    if searching and np.ptp(rows, axis=0).any():
        survey = Survey(rows)
        plugin = _by_plugin(rows, columns, survey, k) if name == "pi1" and k else None
        fit = plugin or _across_bandwidths(rows, columns, survey, k)
    else:
        fit = _at_one_bandwidth(rows, columns, "auto" if searching else bandwidth)
        fit = _keep_best(fit, k)
    fit = fit if min_size == 1 else _merge_small(fit, min_size)
    if k and (found := np.count_nonzero(fit.sizes)) < k:
        where = "across all bandwidths" if fit.method == "auto" else "at this bandwidth"
        size = f" of at least {min_size:,} points" * (min_size > 1)
        raise ValueError(
            f"n_clusters is {k:,}, but {where} the sample shows only "
            f"{found:,} hill(s){size}; ask for fewer"
            + ', or pass "auto" as the bandwidth'
            * (fit.method != "auto")
        )
    return fit


def _at_one_bandwidth(
    rows: Array, columns: tuple[str, ...], bandwidth: Any
) -> Clustering:
    dimension = len(columns)
    sample = rows[:, 0] if dimension == 1 else rows
    one_point = not np.ptp(rows, axis=0).any()
    notes = ["All the points are the same."] if one_point else []

    if isinstance(bandwidth, str) and bandwidth in ("auto", *SELECTORS):
        method = bandwidth
        if method != "auto":
            check_method(method, rows)
        if one_point:
            bandwidth = 0.0 if dimension == 1 else np.zeros((dimension, dimension))
        else:
            bandwidth, notes = choose(rows, columns, method)
    else:
        H = as_matrix(bandwidth, dimension, f", 'auto', or one of {SELECTORS}")
        method, bandwidth = "given", H if dimension > 1 else float(np.sqrt(H[0, 0]))

    if one_point:
        marks, modes, labels = np.empty(0), sample[:1], np.zeros(len(rows), np.intp)
    elif dimension == 1:
        modes, marks = BinnedSample(np.sort(sample), bandwidth).modes_and_valleys()
        labels = Partition(marks).predict(sample)
    else:
        modes, labels = Basins(rows, bandwidth).find(rows)
        marks = modes
    found = (sample, columns, labels, modes, bandwidth, method, tuple(notes))
    return Clustering(*found, _landmarks=marks, _cluster_of_basin=np.arange(len(modes)))


def _across_bandwidths(
    rows: Array, columns: tuple[str, ...], survey: Survey, k: int | None
) -> Clustering:
    found = supported_clusters(survey, k)
    marks, owners, modes = found.nodes, found.node_labels, found.modes
    bandwidth: Any = np.diag(found.widths**2)
    if len(columns) == 1:
        order = np.argsort(marks[:, 0])
        places, turns = marks[order, 0], np.flatnonzero(np.diff(owners[order]))
        marks, owners = (places[turns] + places[turns + 1]) / 2, np.arange(len(modes))
        rows, modes, bandwidth = rows[:, 0], modes[:, 0], float(found.widths[0])
        labels = Partition(marks).predict(rows)
    else:
        labels = owners[nearest_node(rows, marks, np.sqrt(bandwidth.diagonal()))]
    notes = []
    if rounded := ", ".join(repr(columns[j]) for j in found.rounded):
        notes.append(f"Values of {rounded} look rounded, so ties were spread out.")
    if weak := np.flatnonzero(found.evidence < found.bars).tolist():
        notes.append(f"Cluster(s) {weak} lack support: chance can raise such bumps.")
    return Clustering(
        *(rows, columns, labels, modes, bandwidth, "auto", tuple(notes)),
        _landmarks=marks,
        _cluster_of_basin=owners,
        _known_evidence=found.evidence,
    )


def _by_plugin(
    rows: Array, columns: tuple[str, ...], survey: Survey, k: int
) -> Clustering | None:
    """Return the plug-in's k best clusters, if it is the better place to seek them.

    Below the bar, a faint real hill competes with the chance bumps of every narrow
    bandwidth. On the line, looking at one good bandwidth halves the error.
    """
    if len(columns) > 1:
        return None
    supported = supported_clusters(survey).modes
    if len(supported) >= k:
        return None
    fit = _keep_best(_at_one_bandwidth(rows, columns, "pi1"), k)
    keeps_them_apart = len(set(fit.predict(supported))) == len(supported)
    return fit if len(fit.modes) == k and keeps_them_apart else None


def _keep_best(fit: Clustering, k: int | None) -> Clustering:
    if k is None or len(fit.modes) <= k:
        return fit
    kept, target = fit._passes.keep(k)
    note = (
        f"The {k:,} best supported of {len(fit.modes):,} modes were kept. The others "
        "joined a neighbour over their highest pass."
    )
    return _merged(fit, kept, target, note)


def _merged(
    fit: Clustering, kept: np.ndarray, target: IntArray, note: str
) -> Clustering:
    known = fit._known_evidence
    return replace(
        fit,
        labels=target[fit.labels],
        modes=fit.modes[kept],
        notes=(*fit.notes, note),
        _cluster_of_basin=target[fit._cluster_of_basin],
        _known_evidence=None if known is None else known[kept],
    )


def _merge_small(fit: Clustering, min_size: int) -> Clustering:
    """Give each small cluster to the large one nearest to its mode."""
    large = fit.sizes >= min_size
    if not large.any():
        raise ValueError(
            f"min_size is {min_size}, but the largest cluster has {fit.sizes.max()} "
            "point(s); lower it or widen the bandwidth"
        )
    if large.all():
        return fit
    # Measure nearness in bandwidths, so that the columns' units do not matter.
    whiten = np.eye(1)
    if fit.dimension > 1:
        whiten = np.linalg.inv(np.linalg.cholesky(fit.bandwidth)).T
    kept = large[fit.labels]
    points = fit.sample[kept].reshape(-1, fit.dimension) @ whiten
    small_modes = fit.modes[~large].reshape(-1, fit.dimension) @ whiten
    nearest = KDTree(points, balanced_tree=False).query(small_modes)[1]
    target = np.cumsum(large) - 1
    target[~large] = target[fit.labels[kept][nearest]]
    note = (
        f"Clusters of fewer than {min_size:,} points joined the nearest large one "
        f"(clusters merged: {len(small_modes):,}; points moved: {(~kept).sum():,})."
    )
    return _merged(fit, large, target, note)
