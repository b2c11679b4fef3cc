"""Decide what a cell holds, and turn a column of cells into numbers."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from modalclust._progress import collect

from .opener import UNCALCULATED

Cell = str | float  # A workbook stores numbers as numbers; all else is text.
Row = Sequence[Cell]

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none"]
    + ["missing", "-", "--", "\N{EN DASH}", "\N{EM DASH}", ".", "..", "?", UNCALCULATED]
)

_SPACE = "[ '\u2019\u00a0\u2009\u202f]"  # These can only separate thousands.
_LEAD = r"[1-9]\d{0,2}"
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WHOLE = rf"(?:{_LEAD}(?:{_SPACE}\d{{3}})+|\d+)"

# The first form that fits names the kind of a cell.
_FORMS = {
    "unsure_point": rf"{_LEAD}\.\d{{3}}",  # 1.234
    "unsure_comma": rf"{_LEAD},\d{{3}}",  # 1,234
    "point": rf"(?:\d+\.\d*|{_WHOLE}?\.\d+){_EXPONENT}",  # 1.5
    "whole": rf"{_WHOLE}{_EXPONENT}|(?ai:inf|infinity)",  # 15
    "comma": rf"{_WHOLE}?,\d+{_EXPONENT}",  # 1,5
    "grouped_point": rf"{_LEAD}(?:,\d{{3}})+(?:\.\d+)?",  # 1,234.5
    "grouped_comma": rf"{_LEAD}(?:\.\d{{3}})+(?:,\d+)?",  # 1.234,5
}
_ANY_FORM = "|".join(f"(?P<{name}>{form})" for name, form in _FORMS.items())
_NUMBER = re.compile(f"[-+\N{MINUS SIGN}]?(?:{_ANY_FORM})")
_PROOF = {".": {"point", "grouped_point"}, ",": {"comma", "grouped_comma"}}


def kind(cell: Cell) -> str:
    """Return "missing", "text", "stored", or the name of a form of number."""
    if not isinstance(cell, str):
        return "stored"
    if match := _NUMBER.fullmatch(cell):
        return str(match.lastgroup)
    return "missing" if cell.casefold() in MISSING else "text"


def is_number(cell: Cell) -> bool:
    return kind(cell) not in ("missing", "text")


class Column:
    """The cells under one name, with the kind of each and its row in the file."""

    def __init__(
        self, name: str, cells: Row, rows: NDArray[np.intp], missing: set[Cell]
    ) -> None:
        self.name, self.cells, self.rows = name, cells, rows
        kinds = ("missing" if cell in missing else kind(cell) for cell in cells)
        self.kinds = collect(name[:40], kinds, len(cells))
        self.seen = set(self.kinds)
        self.texts = self.kinds.count("text")
        self.numbers = len(cells) - self.texts - self.kinds.count("missing")

    def describe(self, position: int) -> str:
        cell = str(self.cells[position])
        cell = cell if len(cell) <= 40 else cell[:40] + "..."
        return f"Row {self.rows[position]}, column {self.name!r}: {cell!r}"

    def first(self, *kinds: str) -> str:
        """Say where the first cell of any of these kinds is, and what it holds."""
        return self.describe(min(self.kinds.index(k) for k in self.seen & set(kinds)))

    def decimal_mark(self, seen_in_file: set[str], points_may_group: bool) -> str:
        """Infer the decimal mark from this column or, failing that, from the others.

        A mark is taken to separate thousands only if some cell, such as 1,234.5,
        proves that the file separates thousands.
        """
        votes = {m: sum(map(self.kinds.count, _PROOF[m])) for m in _PROOF}
        proven = [mark for mark in _PROOF if seen_in_file & _PROOF[mark]]
        if any(votes.values()):
            mark: str | None = max(votes, key=votes.__getitem__)
        elif len(proven) == 1:
            mark = proven[0]
        else:
            # 950 beside 1.234 is how much of the world writes whole numbers.
            hundreds = (re.fullmatch(r"-?\d{3}", str(cell)) for cell in self.cells)
            doubt = "unsure_point" in self.seen and any(hundreds)
            mark = None if proven or points_may_group or doubt else "."
        plain = "unsure_point" if mark == "." else "unsure_comma" if mark else None
        unsure = self.seen & {"unsure_point", "unsure_comma"} - {plain}
        grouped = "grouped_point" if mark == "." else "grouped_comma"
        if unsure and (mark is None or grouped not in seen_in_file):
            raise ValueError(
                f"{self.first(*unsure)} is ambiguous: the mark could separate decimals "
                "or thousands. Name the decimal mark: decimal='.' or decimal=','."
            )
        return mark or "."

    def values(self, mark: str) -> NDArray[np.float64]:
        """Return the numbers, with NaN for a missing one."""
        other = "," if mark == "." else "."
        if self.texts:
            raise ValueError(
                f"{self.first('text')} is not a number. Correct the cell, list it in "
                "missing=, or name other columns=. For a heading, pass header_row=."
            )
        if self.seen & _PROOF[other]:
            raise ValueError(
                f"{self.first(*_PROOF[other])} has the decimal mark {other!r}, but the "
                f"column is read with {mark!r}."
            )
        plain = str.maketrans(mark + "\N{MINUS SIGN}", ".-", other + _SPACE[1:-1])

        def convert(cell: Cell, kind: str) -> float:
            if kind == "missing":
                return np.nan
            return float(cell.translate(plain)) if isinstance(cell, str) else cell

        numbers = map(convert, self.cells, self.kinds)
        values = np.array(collect(self.name[:40], numbers, len(self.cells)), float)
        if (infinite := np.flatnonzero(np.isinf(values))).size:
            raise ValueError(
                f"{self.describe(infinite[0])} is infinite. Correct the cell, or list "
                "it in missing=."
            )
        return values
