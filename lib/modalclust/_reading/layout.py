"""Find the table among the rows: its header, its first row and its last."""

import re
from collections import Counter

import numpy as np

from .cells import Cell, Column, Row, is_number, kind
from .files import HEAD_ROWS, check_size

UNIT = re.compile(
    r"[(\[].*[)\]]|(?:[kcmµμn]?[mgsl]|mL|min|h|%|°[CF]?|units?)(?:/\w+)?|-|"
)
TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|summe|mean|average|median):?", re.I)
STATISTIC = re.compile(r"(?:min|max|minimum|maximum|sd|std|stdev|count):?", re.I)
DAMAGED_NUMBER = re.compile(r"(?:^|[\s~=])[-+]?\d|^[<>]=? ?[\w.,]+$|^#\S+[!?]$")


def find_table(
    rows: list[Row],
    header_row: int | None,
    codes: set[Cell],
    spaced: bool,
    notes: list[str],
) -> tuple[list[Column], int]:
    """Return every column of the table, and the number of its first row."""
    start = header_row or 0
    if header_row is None:
        header_row, start = _find_header(rows, codes, spaced, notes)
    end = _find_end(rows, start, notes)
    body = [i for i in range(start, end) if not _is_blank(rows[i])]
    if not body:
        raise ValueError(f"The file has no data below row {start}.")
    header = rows[header_row - 1] if header_row else []
    if header and str(header[0]).startswith("# " if not spaced else "#"):
        # numpy.savetxt writes its header as a comment.
        first = str(header[0])[1:].strip()
        header = [first, *header[1:]] if first else header[1:]
    if not header:
        start = body[0]
    width = _table_width(rows, header, body, spaced)
    check_size(cells=width * len(body))
    if not header and len(body) == 1 and width > 1:
        raise ValueError(
            f"All the values lie along row {start + 1}. Put each observation in a row "
            "of its own."
        )
    if width == 1:  # Here an empty row cannot be told from a missing value.
        body = list(range(start, end))

    table, numbers = [], np.array(body) + 1
    for j, name in enumerate(_column_names(header, width)):
        cells = [rows[i][j] if j < len(rows[i]) else "" for i in body]
        table.append(Column(name, cells, numbers, codes))
    return table, start + 1


def _is_blank(row: Row) -> bool:
    return row.count("") == len(row)


def _find_header(
    rows: list[Row], missing: set[Cell], spaced: bool, notes: list[str]
) -> tuple[int, int]:
    """Return the header's number, or 0, and how many rows lie above the data.

    The commonest pattern of numbers in a row marks the numeric columns. The header is
    the nearest row above the first such row that has text in those columns.
    """
    patterns, left = [], HEAD_ROWS
    for row in rows:
        patterns.append(tuple(j for j, cell in enumerate(row) if is_number(cell)))
        if not (left := left - bool(patterns[-1])):
            break
    counts = Counter(filter(None, reversed(patterns)))
    if not counts:
        raise ValueError(_why_no_numbers(rows))
    numeric = counts.most_common(1)[0][0]
    start = next(i for i, found in enumerate(patterns) if set(found) >= set(numeric))

    def words(i: int) -> list[str]:
        cells = (rows[i][j] for j in numeric if j < len(rows[i]))
        return [str(c) for c in cells if kind(c) == "text" and c not in missing]

    def is_title(i: int) -> bool:
        if spaced:
            return len(rows[start]) - len(rows[i]) + (rows[i][0] == "#") not in (0, 1)
        filled = [j for j, cell in enumerate(rows[i]) if cell != ""]
        return filled == [numeric[0]] and len(numeric) > 1

    above = [i for i in range(start) if words(i)]
    # A row of data with one bad cell has text too. It stays in the table, where the
    # cell is reported.
    while len(above) > 1 and set(patterns[above[-1]]) & set(numeric):
        above.pop()
    if not above:
        if _could_be_names([rows[start][j] for j in numeric]):
            notes.append(
                f"Row {start + 1} was read as data. If it names the columns, pass "
                f"header_row={start + 1}."
            )
        return 0, 0

    last = above[-1]
    if is_title(last):
        return 0, last + 1
    if set(patterns[last]) & set(numeric):
        raise ValueError(
            f"Row {last + 1} is ambiguous: it has {words(last)[0]!r} beside numbers. "
            f"Pass header_row={last + 1} if it names the columns, or header_row=0 if "
            "it is data."
        )
    stacked = last - 1 in above and len(words(last - 1)) == len(numeric)
    stacked = stacked and not is_title(last - 1)
    if stacked and all(UNIT.fullmatch(word) for word in words(last)):
        return last, last + 1
    damaged = all(DAMAGED_NUMBER.search(word) for word in words(last))
    if stacked and damaged:
        return last, last
    if stacked or (damaged and len(numeric) == 1):
        notes.append(
            f"Row {last + 1} ({words(last)[0]!r}) was taken as the header. If that is "
            "wrong, pass header_row=."
        )
    return last + 1, last + 1


def _could_be_names(cells: Row) -> bool:
    """Recognise years, and the names 0, 1, 2... that pandas gives to columns."""
    names = [str(cell).removesuffix(".0") for cell in cells]
    years = all(re.fullmatch(r"(19|20)\d\d", name) for name in names)
    return years or names == [str(j) for j in range(len(names))]


def _why_no_numbers(rows: list[Row]) -> str:
    filled = [i for i, row in enumerate(rows) if not _is_blank(row)]
    if not filled:
        return "The file is empty."
    shown = ", ".join(repr(cell) for cell in rows[filled[-1]] if cell != "")
    return f"No cell is a plain number. Row {filled[-1] + 1} holds {shown[:100]}."


def _find_end(rows: list[Row], start: int, notes: list[str]) -> int:
    """Return the position after the last row of data, before any rows of totals."""
    labels: dict[int, str] = {}
    end = len(rows)
    while end > start:
        label = str(next((cell for cell in rows[end - 1] if cell != ""), ""))
        if label and not (TOTAL.fullmatch(label) or STATISTIC.fullmatch(label)):
            break
        end -= 1
        if label:
            labels[end] = label
    # A label that recurs is a category, and Max alone is more likely a person.
    totals = [label for label in labels.values() if TOTAL.fullmatch(label)]
    if not totals or sum(totals[0] in row for row in rows[start:]) > 1:
        return max(labels, default=end - 1) + 1
    listed = ", ".join(f"row {i + 1} ({labels[i]!r})" for i in sorted(labels))
    notes.append(f"Left out as a summary of the rows above: {listed}.")
    return end


def _column_names(header: Row, width: int) -> list[str]:
    """Return a distinct name for each column, made from its position if need be."""
    names: dict[str, None] = {}
    for j, cell in enumerate([*header, *[""] * (width - len(header))]):
        name = " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"
        name = name or f"column {j + 1}"
        while name in names:
            name += f" (column {j + 1})"
        names[name] = None
    return list(names)


def _table_width(rows: list[Row], header: Row, body: list[int], spaced: bool) -> int:
    """Return the number of columns, and refuse a row whose cells may have shifted."""
    width = len(header) or Counter(len(rows[i]) for i in body).most_common(1)[0][0]
    for i in body:
        row = rows[i]
        if len(row) != width and (spaced or not _is_blank(row[width:])):
            raise ValueError(
                f"Row {i + 1} has {len(row)} cell(s), but the table has {width} "
                "column(s). Look for a stray or missing separator, a decimal comma, or "
                "a column without a name."
            )
    return width
