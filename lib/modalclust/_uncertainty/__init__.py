"""How wrong is a clustering? Read with Chapter 15.

`floor` gives an interval for a cut on the line. `rivals` draws other clusterings that
the sample allows there, and `mixtures` does so in more columns. They vote on a fit.
"""

from collections.abc import Iterator
from itertools import chain, repeat
from numbers import Real

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._clustering.cluster import cluster
from modalclust._clustering.result import Clustering
from modalclust._clustering.summary import FEWEST_FOR_ERROR_BARS
from modalclust._distance.grid import overlap
from modalclust._distance.matching import unmatched
from modalclust._evidence.frame import centre_and_scales
from modalclust._progress import progress
from modalclust._recording import read
from modalclust._rows import distinct_rows
from modalclust._uncertainty.floor import intervals_for
from modalclust._uncertainty.mixtures import rival_labels
from modalclust._uncertainty.result import Uncertainty
from modalclust._uncertainty.rivals import rival_cuts


def uncertainty(
    fit: Clustering, level: float = 0.95, rng: np.random.Generator | int | None = 0
) -> Uncertainty:
    """Do the work of `Clustering.uncertainty`, which explains the arguments.

    Examples
    --------
    >>> found = uncertainty(cluster(np.r_[1:51, 201:251], 20))
    >>> found.intervals.round().tolist(), found.doubtful.tolist()
    ([[49.0, 202.0]], [False])
    """
    if not (isinstance(level, Real) and 0.5 <= level <= 0.999):
        raise ValueError(f"level must be a number from 0.5 to 0.999, not {level!r}")
    try:
        rng = np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a generator or a seed, not {rng!r}") from None
    recorded = fit.sample.reshape(-1, fit.dimension)
    if (n := len(recorded)) < FEWEST_FOR_ERROR_BARS:
        raise ValueError(
            f"{n} row(s) are too few for honest error bars: whole clusters can hide in "
            f"so small a sample. At least {FEWEST_FOR_ERROR_BARS} are needed"
        )
    with progress("uncertainty") as advance:
        outline, steps, worth = read(recorded)
        # A copied row is no new evidence.
        kept, back = distinct_rows(outline) if worth < 1 else (np.arange(n),) * 2
        centre, scales = centre_and_scales(list(map(np.unique, recorded.T)))
        rows = (_unrounded(recorded, outline, steps, rng)[kept] - centre) / scales
        rows, likely = rows.clip(-1e12, 1e12), cluster(fit.sample, "likely")
        # Treating a faint hill apart from its neighbour favours it, and treating them
        # as one hides it. So half the rivals are made in each way.
        faint = "likely" in np.ravel(likely._support)
        proven = cluster(fit.sample, "auto") if faint else likely
        hills = likely.labels[kept], proven.labels[kept]
        intervals, doubtful = np.empty((0, 2)), np.empty(0, bool)
        rivals: Iterator[IntArray]
        if fit.dimension == 1:
            intervals = intervals_for(fit, np.sort(outline[kept, 0]), level)
            bold, wary = (rival_cuts(rows[:, 0], each, rng) for each in hills)
            # An unproven valley is in doubt, unless every wary rival has it.
            passed = [cuts.searchsorted((fit.modes - centre) / scales) for cuts in wary]
            doubtful = np.diff(proven.predict(fit.modes)) == 0
            doubtful &= ~np.diff(passed).all(0)
            rivals = map(np.searchsorted, bold + wary, repeat(rows[:, 0]))
        else:
            rivals = chain(*(rival_labels(rows, each, rng) for each in hills))
        votes, count = np.zeros(n), 0
        for labels in rivals:
            pairs = fit.labels, labels[back]
            votes += ~unmatched(overlap(*pairs, np.ones(n)))[pairs]
            count += 1
            advance(1)
    # Rows that were recorded alike are equally certain.
    alike = distinct_rows(recorded)[1]
    certainty = (np.bincount(alike, votes) / np.bincount(alike))[alike] / count
    found = (fit, float(level), float(1 - votes.mean() / count), certainty)
    return Uncertainty(*found, _intervals=intervals, _doubtful=doubtful)


def _unrounded(
    recorded: Array, outline: Array, steps: Array, rng: np.random.Generator
) -> Array:
    """An outline irons out faint valleys. So undo plain rounding at random instead."""
    rows = outline.copy()
    for j in np.flatnonzero(steps):
        gaps = np.diff(np.unique(recorded[:, j])) / steps[j]
        if np.allclose(gaps, gaps.round(), rtol=0, atol=0.01):
            rows[:, j] = recorded[:, j] + steps[j] * rng.uniform(-0.5, 0.5, len(rows))
    return rows
