"""How wrong is a clustering? Read with Chapter 15.

`floor` gives an interval for a cut on the line. `rivals` draws other clusterings that
the sample allows, in any dimension, and counts how often they agree with the fit.
"""

from numbers import Real

import numpy as np

from modalclust._checks import Array
from modalclust._clustering.cluster import cluster
from modalclust._clustering.result import Clustering
from modalclust._clustering.summary import FEWEST_FOR_ERROR_BARS
from modalclust._progress import progress
from modalclust._recording import read
from modalclust._rows import distinct_rows
from modalclust._uncertainty.floor import valley_floor
from modalclust._uncertainty.result import Uncertainty
from modalclust._uncertainty.rivals import Rivals

RIVALS = 100


def uncertainty(
    fit: Clustering, level: float = 0.95, rng: np.random.Generator | int | None = 0
) -> Uncertainty:
    """Do the work of `Clustering.uncertainty`, which explains the arguments.

    Examples
    --------
    >>> found = uncertainty(cluster(np.r_[1:51, 201:251], 20))
    >>> found.intervals.round().tolist(), found.doubtful.tolist()
    ([[48.0, 203.0]], [False])
    """
    if not (isinstance(level, Real) and 0.5 <= level <= 0.999):
        raise ValueError(f"level must be a number from 0.5 to 0.999, not {level!r}")
    try:
        rng = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a generator or a seed, not {rng!r}") from None
    recorded = fit.sample.reshape(-1, fit.dimension)
    if len(recorded) < FEWEST_FOR_ERROR_BARS:
        raise ValueError(
            f"{len(recorded)} row(s) are too few for honest error bars: whole clusters "
            f"can hide in so small a sample. "
            f"At least {FEWEST_FOR_ERROR_BARS} are needed"
        )
    with progress("uncertainty"):
        rows, _, worth = read(recorded)
        kept = back = np.arange(len(rows))
        if worth < 1:  # a copied row is no new evidence
            kept, back = distinct_rows(rows)
        # Smoothing a faint hill apart from its neighbour favours it, and smoothing
        # them as one hides it. So half the rivals are made in each way.
        fits = [proven := cluster(fit.sample, "likely")]
        if "likely" in np.ravel(proven._support):
            fits.append(proven := cluster(fit.sample, "auto"))
        points, count = _without_units(rows[kept]), RIVALS // len(fits)
        panels = [Rivals(points, each.labels[kept], count, rng) for each in fits]
        votes = np.mean([each.agreement(fit.labels, back) for each in panels], axis=0)
        intervals, doubtful = np.empty((0, 2)), np.empty(0, bool)
        if fit.dimension == 1:
            order = np.argsort(rows[kept, 0])
            x = rows[kept[order], 0]
            intervals = _intervals(fit, x, level)
            at_modes = order[np.searchsorted((x[1:] + x[:-1]) / 2, fit.modes)]
            apart = np.diff(panels[-1].labels[:, panels[-1].node_of_row[at_modes]]) != 0
            # An unproven valley is in doubt, unless every rival has it.
            doubtful = np.diff(proven.predict(fit.modes)) == 0
            doubtful &= ~apart.all(axis=0)
    # Rows that were recorded alike are equally certain.
    alike = distinct_rows(recorded)[1]
    certainty = (np.bincount(alike, votes) / np.bincount(alike))[alike]
    found = (fit, float(level), float(1 - votes.mean()), certainty)
    return Uncertainty(*found, _intervals=intervals, _doubtful=doubtful)


def _without_units(rows: Array) -> Array:
    low, centre, high = np.transpose(
        [np.quantile(np.unique(column), [0.25, 0.5, 0.75]) for column in rows.T]
    )
    return ((rows - centre) / np.where(high > low, high - low, 1)).clip(-1e12, 1e12)


def _intervals(fit: Clustering, x: Array, level: float) -> Array:
    """Return the floor of the valley at each cut, stretched if need be to hold it."""
    cuts, modes = fit.partition.boundaries, fit.modes
    edges = np.r_[0, np.searchsorted(x, cuts, "right"), len(x)]
    intervals = np.empty((len(cuts), 2))
    for j, cut in enumerate(cuts):
        pair = x[edges[j] : edges[j + 2]]
        low, high = valley_floor(pair, modes[j], modes[j + 1], level)
        intervals[j] = min(low, cut), max(high, cut)
    return intervals
