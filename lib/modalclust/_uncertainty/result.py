"""The error bars of a fit, and how they print."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from modalclust._checks import Array
from modalclust._clustering.result import Clustering
from modalclust._clustering.summary import MAX_CLUSTERS, as_html, as_text, coordinate

SURE = 0.9  # the summary counts the rows whose certainty is below this


@dataclass(frozen=True, eq=False, repr=False)
class Uncertainty:
    """What `Clustering.uncertainty` returns. `plot` draws it.

    Attributes
    ----------
    fit
        The clustering that it describes.
    level
        How often an interval is meant to hold the true valley.
    distance
        The estimated share of the population that the fit mislabels.
    certainty
        For each row, the estimated chance that its label is right.
    """

    fit: Clustering
    level: float
    distance: float
    certainty: Array
    _intervals: Array = field(kw_only=True)
    _doubtful: NDArray[np.bool_] = field(kw_only=True)

    @property
    def intervals(self) -> Array:
        """The ends of an interval for each cut, (k − 1, 2). One dimension only."""
        self._require_line("intervals")
        return self._intervals

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        """For each cut, whether it may not exist at all. One dimension only."""
        self._require_line("doubtful")
        return self._doubtful

    def _require_line(self, name: str) -> None:
        if self.fit.dimension > 1:
            raise ValueError(f"{name} exists in one dimension only; use certainty")

    def __repr__(self) -> str:
        return as_text(*self._summary())

    def _repr_html_(self) -> str:
        return as_html(*self._summary())

    def _summary(self) -> tuple[list[str], list[list[str]], list[str]]:
        """Return the opening lines, a table of the cuts, and the closing lines."""
        n, k, unsure = len(self.certainty), len(self.fit.modes), self.certainty < SURE
        digits = 0 if self.distance > 0.095 else 1
        share = f"about {self.distance:.{digits}%}"
        above = [
            f"Uncertainty of {k:,} cluster{'s' * (k > 1)} of {n:,} points",
            f"Mislabelled: {share if self.distance > 0.001 else 'under 0.1%'} "
            "of the population",
            f"Rows less than {SURE:.0%} certain: {unsure.sum():,}",
        ]
        if not len(self._intervals):
            return above, [], ["A valley too faint for this sample is not counted."]
        rows = [["clusters", "cut", f"{100 * self.level:g}% interval", "valley"]]
        cuts, sizes = self.fit.partition.boundaries, self.fit.sizes
        order = np.lexsort([-np.minimum(sizes[:-1], sizes[1:]), self._doubtful])
        for j in np.sort(order[:MAX_CLUSTERS]):
            ends = self._intervals[j]
            cut, low, high = (coordinate(x, np.ptp(ends)) for x in (cuts[j], *ends))
            verdict = "may not exist" if self._doubtful[j] else "clear"
            rows.append([f"{j} | {j + 1}", cut, f"{low} to {high}", verdict])
        below = []
        if (hidden := len(cuts) - MAX_CLUSTERS) > 0:
            below.append(f"Not shown: {hidden:,} more cut{'s' * (hidden > 1)}.")
        if self._doubtful.any():
            below.append("An interval says where the valley is, if there is one.")
        return above, rows, below
