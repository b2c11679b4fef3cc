"""The error bars of a fit, and how they print."""

import math
from dataclasses import dataclass, field
from html import escape

import numpy as np
from numpy.typing import NDArray

from modalclust._checks import Array
from modalclust._clustering.result import Clustering

MOST_CUTS = 12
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
        above, rows, below = self._summary()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([*above, *table, *below])

    def _repr_html_(self) -> str:
        (title, *above), rows, below = self._summary()
        parts = ["<br/>".join([f"<p><strong>{title}</strong>", *above]) + "</p>"]
        if rows:
            head, *body = (
                "".join(f"<{tag}>{cell}</{tag}>" for cell in row)
                for row, tag in zip(rows, ["th"] + ["td"] * len(rows), strict=False)
            )
            parts.append(f'<table class="dataframe"><thead><tr>{head}</tr></thead>')
            parts += [
                "<tbody>",
                *(f"<tr>{row}</tr>" for row in body),
                "</tbody></table>",
            ]
        return "".join([*parts, *(f"<p>{escape(line)}</p>" for line in below)])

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
            return above, [], []
        rows = [["clusters", "cut", f"{100 * self.level:g}% interval", "valley"]]
        cuts, sizes = self.fit.partition.boundaries, self.fit.sizes
        order = np.lexsort([-np.minimum(sizes[:-1], sizes[1:]), self._doubtful])
        for j in np.sort(order[:MOST_CUTS]):
            cut, low, high = _rounded(cuts[j], *self._intervals[j])
            verdict = "may not exist" if self._doubtful[j] else "clear"
            rows.append([f"{j} | {j + 1}", cut, f"{low} to {high}", verdict])
        below = []
        if (hidden := len(cuts) - MOST_CUTS) > 0:
            below.append(f"Not shown: {hidden:,} more cut{'s' * (hidden > 1)}.")
        if self._doubtful.any():
            below.append("An interval says where the valley is, if there is one.")
        return above, rows, below


def _rounded(cut: float, low: float, high: float) -> list[str]:
    """Show two digits of the interval's width."""
    last = math.floor(math.log10(high - low)) - 1 if high > low else 0
    if abs(last) < 7 and abs(cut) < 1e15:
        return [f"{value:z.{max(-last, 0)}f}" for value in (cut, low, high)]
    digits = math.floor(math.log10(max(abs(low), abs(high)))) - last + 1
    return [f"{value:z.{digits}g}" for value in (cut, low, high)]
