"""Choose the columns to read: those that the caller names, or all the numeric ones."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from .cells import Column
from .files import HEAD_ROWS

# Text that stands for a value: 3 kg, $5, kr 5, about 1.5, =A1, #DIV/0!, TRUE.
VALUE = re.compile(r"(?i)(\W*|\w{1,3}[$. ] ?|.* \d+[.,])\d|=\w|#\S+[!?]$|(true|false)$")
TIME = re.compile(
    r"\d:\d\d|\d([-/.])\w{1,3}\1\d|\d{4}-\d\d|\d, \d{4}|^PT\d+H"
    r"|\b(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]\d"
)


def numeric_columns(table: list[Column], notes: list[str]) -> list[Column]:
    """Return the columns in which numbers are at least as common as text."""
    chosen = []
    for column in table:
        start = column.kinds.index("text") if column.texts else len(column.cells)
        texts = [str(cell)[:40] for cell in column.cells[start : start + HEAD_ROWS]]
        is_margin = column.name.startswith("column ") and not any(column.cells)
        if column.numbers >= max(column.texts, 1):
            chosen.append(column)
        elif any(map(TIME.search, texts)):
            notes.append(
                f"Column {column.name!r} holds dates or times, so it was left out. "
                "The book's page of recipes shows how to cluster them."
            )
        elif column.numbers or any(map(VALUE.match, texts)):
            notes.append(
                f"{column.first('text')} is not a number. Most of the column is text, "
                "so it was left out."
            )
        elif not column.texts and not is_margin:
            notes.append(f"Column {column.name!r} has no values, so it was left out.")
    if not chosen:
        example = next((f" {c.first('text')} is text." for c in table if c.texts), "")
        raise ValueError(f"No column holds mostly numbers.{example}")
    if len(chosen) > 1 and _holds_row_names(chosen[0], chosen[1]):
        notes.append("Column 1 has no name and numbers the rows, so it was left out.")
        return chosen[1:]
    return chosen


def _holds_row_names(first: Column, second: Column) -> bool:
    """Recognise the unnamed index that R and pandas write before the data."""
    return (
        first.name == "column 1"
        and not second.name.startswith("column ")
        and all(str(cell).removesuffix(".0").isdecimal() for cell in first.cells)
        and len(set(first.cells)) == len(first.cells)
    )


def named_columns(
    table: list[Column], wanted: str | int | Iterable[str | int]
) -> list[Column]:
    """Return the columns with these names or positions, in the order given."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        wanted = [wanted]
    chosen = [_find(table, key) for key in wanted]
    if not chosen or len(set(chosen)) < len(chosen):
        raise ValueError("columns must name at least one column, and none twice.")
    return chosen


def _find(table: list[Column], key: str | int) -> Column:
    if isinstance(key, int | np.integer) and 0 <= key < len(table):
        return table[key]
    matches = [c for c in table if _simplified(c.name) == _simplified(str(key))]
    exact = [c for c in matches if c.name == key]
    if exact and not any(c.name.startswith(f"{key} (column ") for c in table):
        return exact[0]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ValueError(
            f"The name {key!r} is ambiguous. Give one of the positions "
            f"{[table.index(column) for column in matches]} instead."
        )
    names = [column.name for column in table]
    raise ValueError(f"There is no column {key!r}. The columns are {names}.")


def _simplified(name: str) -> str:
    name = re.sub(r"(?<=.) \(column \d+\)$", "", name)
    return re.sub(r"[\s_()]", "", unicodedata.normalize("NFKC", name).casefold())
