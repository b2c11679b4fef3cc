"""From a path or an upload to bytes, and from a workbook to rows of cells."""

from __future__ import annotations

import io
import os
import warnings
import zipfile
import zlib
from itertools import islice
from typing import IO, Any

import openpyxl

from .cells import Cell, Row, is_number

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]

MAX_BYTES = 100_000_000
MAX_CELLS = 10_000_000
HEAD_ROWS = 1000  # The layout of a file is judged from this many rows.

OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text",
}
# What the layers of a damaged workbook raise: zip, compression, XML, missing parts.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    LookupError,
)


def load_bytes(source: Source) -> bytes:
    """Return the content of a path, an open file or an upload, within the limit."""
    if isinstance(source, str | os.PathLike):
        path = os.path.expanduser(source)
        _check_bytes(os.path.getsize(path), "The file")
        with open(path, "rb") as file:
            return load_bytes(file)
    if isinstance(source, bytes | bytearray | memoryview):
        content: bytes | str = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    else:
        raise TypeError(
            f"Expected a path, an open file or bytes, not {type(source).__name__}."
        )
    _check_bytes(len(content), "The file")
    if isinstance(content, str):
        return content.encode()
    for signature, description in OTHER_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"The file is {description}. Save it as CSV or .xlsx.")
    return content


def _check_bytes(size: int, subject: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{subject} is larger than the limit of {MAX_BYTES / 1e6:g} MB. "
            "Keep only the columns that you need, or load it with pandas."
        )


def check_cells(count: int) -> None:
    """Refuse a table that is small on disk but would fill the memory."""
    if count > MAX_CELLS:
        raise ValueError(
            f"The table is larger than the limit of {MAX_CELLS:,} cells. "
            "Keep only the columns that you need, or load it with pandas."
        )


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def workbook_rows(content: bytes, sheet: str | None, notes: list[str]) -> list[Row]:
    """Return the rows of the named sheet, or of the first that holds numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        _check_bytes(size, "The workbook, once unpacked,")
        with warnings.catch_warnings():
            # openpyxl remarks on styles and extensions, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            )
            rows = _sheet_rows(_choose_sheet(book.worksheets, sheet, notes))
    except DAMAGE as error:
        raise ValueError(
            "The file is a damaged workbook, or an archive of another kind such as "
            ".ods or .zip. Save it as CSV or .xlsx."
        ) from error
    width = max(map(len, rows), default=0)
    check_cells(width * len(rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _choose_sheet(sheets: list[Any], name: str | None, notes: list[str]) -> Any:
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == str(name).strip().casefold():
                return sheet
        titles = [sheet.title for sheet in sheets]
        raise ValueError(f"There is no sheet {name!r}. The sheets are {titles}.")
    candidates = [
        sheet
        for sheet in sheets
        if sheet.sheet_state == "visible"
        and any(any(map(is_number, row)) for row in _sheet_rows(sheet, HEAD_ROWS))
    ]
    if len(candidates) > 1:
        notes.append(
            f"The sheets {[sheet.title for sheet in candidates]} all hold numbers. "
            "The first was read; choose another with sheet=."
        )
    return (candidates or sheets)[0]


def _sheet_rows(sheet: Any, limit: int | None = None) -> list[Row]:
    sheet.reset_dimensions()  # Some programs record a wrong extent.
    rows: list[Row] = []
    count = 0
    for values in islice(sheet.iter_rows(values_only=True), limit):
        count += len(values) or 1
        check_cells(count)
        rows.append([_cell(value) for value in values])
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
