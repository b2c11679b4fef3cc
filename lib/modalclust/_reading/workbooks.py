"""From a workbook to rows of cells.

A file of 2 kB can make its parser ask for gigabytes, panic or abort. So the parser runs
in a process of its own, `opener`, whose last words give the cause of any failure.
"""

import json
import os
import re
import sys
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryDirectory
from typing import Any

from modalclust._progress import collect

from . import files, opener
from .cells import Column, Row, is_number

SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # a zip archive, and .xls
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # a locked .xlsx, inside an .xls
_CAUSES = {
    "TooLargeUnpacked": "The workbook, once unpacked, is larger than the limit of "
    f"{files.MAX_BYTES / 1e6:g} MB. {files.REMEDY}",
    "memory allocation|MemoryError|Cell limit": "{place} is larger than the limit of "
    f"{files.MAX_CELLS:,} cells or {opener.MAX_MEMORY / 1e6:g} MB of memory. "
    "Look for a stray value far from the table.",
    "PasswordError": "The workbook has a password. Save it without one.",
    "OverflowError|TimeDelta|DateTime|ValueError: year": "{place} has a date or a "
    "duration that is out of range. Correct it, or format it as a number.",
    "": "The file is a damaged workbook, or an archive or document of another kind. "
    "Save it as CSV or .xlsx.",
}


def workbook_rows(
    content: bytes, sheet: str | None, notes: list[str], hints: list[str]
) -> list[Row]:
    """Return the rows of the named sheet, or of the first that holds numbers."""
    if not content.startswith(b"PK") and _ENCRYPTED in content:
        raise ValueError(_CAUSES["PasswordError"])
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"}
    limits = str(files.MAX_BYTES), str(files.MAX_CELLS)
    with TemporaryDirectory() as folder, ExitStack() as stack:
        path = Path(folder, "book" if content.startswith(b"PK") else "book.xls")
        path.write_bytes(content)
        command = [sys.executable, "-P", opener.__file__, *limits, str(path)]
        book = Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=env)
        stack.callback(stack.enter_context(book).kill)
        return _choose_sheet(book, sheet, notes, hints)


def _choose_sheet(
    book: Any, name: str | None, notes: list[str], hints: list[str]
) -> list[Row]:
    titles, hidden = _answer(book, "The workbook")
    if name is None:
        wanted = [title for title in titles if title not in hidden] or titles[:1]
    else:
        key = str(name).strip().casefold()
        wanted = [title for title in titles if title.strip().casefold() == key][:1]
    if not wanted:
        which = "of cells" if name is None else repr(name)
        raise ValueError(f"There is no sheet {which}. The sheets are {titles}.")
    if hidden and name is None:
        hints.append(f"The sheets {hidden} are hidden; name one with sheet=.")
    book.stdin.write(json.dumps(wanted).encode() + b"\n")
    book.stdin.flush()
    rows: list[Row] = []
    while wanted and not _holds_numbers(rows):
        rows = collect("rows", *_next_sheet(book, title := wanted.pop(0))) or rows
    with suppress(ValueError):  # A sheet that cannot be read may hold numbers too.
        if not any(_holds_numbers(_next_sheet(book, other)[0]) for other in wanted):
            return rows
    notes.append(
        f"The sheets {[title, *wanted]} may all hold numbers. "
        "The first was read; choose another with sheet=."
    )
    return rows


def _holds_numbers(rows: Iterable[Row]) -> bool:
    return any(is_number(c) or c == opener.UNCALCULATED for row in rows for c in row)


def _next_sheet(book: Popen, title: str) -> tuple[Iterable[Row], int]:
    """Return a sheet's rows, which must be read before the next, and how many."""
    height = _answer(book, f"The sheet {title!r}")
    places = (f"Row {i + 1} of the sheet {title!r}" for i in range(height))
    return (tuple(_answer(book, place)) for place in places), height


def _answer(book: Any, place: str) -> Any:
    if (line := book.stdout.readline()).endswith(b"\n"):
        return json.loads(line.decode())
    words = book.communicate()[1].decode(errors="replace")
    cause = next(_CAUSES[sign] for sign in _CAUSES if re.search(sign, words))
    raise ValueError(cause.format(place=place)) from RuntimeError(words)


def formula_notes(columns: list[Column], content: bytes) -> list[str]:
    """Name columns of stale formulas. Outside .xlsx, any column of 0 may be one."""
    blind = b"workbook.xml" not in content
    return [
        f"Column {c.name!r} seems to hold formulas that were never calculated. "
        "Open the workbook in a spreadsheet program, and save it."
        for c in columns
        if opener.UNCALCULATED in c.cells or (blind and set(c.cells) == {0})
    ]
