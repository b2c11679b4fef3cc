"""Read the numeric columns of a file into a DataFrame."""

import re
import warnings
from collections.abc import Iterable

import numpy as np
import pandas as pd

from modalclust._progress import progress

from . import choice, files, layout, text, workbooks
from .cells import Cell


@progress("reading")
def read_sample(
    path: files.Source,
    columns: str | int | Iterable[str | int] | None = None,
    *,
    decimal: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    missing: str | float | Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read the numeric columns of a text file, such as CSV, or of a workbook.

    A workbook may be .xlsx, .xlsm, .xlsb, .xls or .ods. The form is detected from the
    content. The options settle what an error calls ambiguous.

    Parameters
    ----------
    path : path, open file or bytes
        The file, of at most 100 MB and ten million cells.
    columns : name, position from 0, or a list of them, optional
        Case, spaces and underscores in names do not matter. By default, every column
        that holds numbers.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then separate thousands.
    separator : str, optional
        The character between cells. ``" "`` stands for any run of spaces.
    header_row : int, optional
        The row of names, counted from 1 as in a spreadsheet, or 0 if there is none.
    missing : str, number, or a list of them, optional
        Codes for a missing value besides the usual ones, such as ``-999``.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.
    sheet : str, optional
        The name of a workbook's sheet. By default, the first that holds numbers.

    Returns
    -------
    DataFrame
        Finite floats. The index counts the rows below the header from 0 and skips
        those left out, so that label ``i`` is row ``attrs["first_row"] + i`` of the
        file.

    Raises
    ------
    ValueError
        For a bad or ambiguous cell, with its row, its column and the cause.

    Warns
    -----
    UserWarning
        When rows are dropped for missing values, or something had to be guessed.

    Examples
    --------
    >>> read_sample(b"Harvest\\n\\nPlot;Mass\\nA;1,5\\nB;2,25\\n", "mass")
       Mass
    0  1.50
    1  2.25
    """
    _check_options(decimal, separator, header_row)
    notes: list[str] = []  # to be given as warnings, or with an error
    hints: list[str] = []  # to be given only with an error
    try:
        content, code_page = files.load_bytes(path), None
        if content.startswith(workbooks.SIGNATURES):
            rows = workbooks.workbook_rows(content, sheet, notes, hints)
            separator = None
        else:
            rows, separator, code_page = text.text_rows(
                content, encoding, separator, decimal
            )
        codes = _missing_codes(missing)
        table, first_row = layout.find_table(
            rows, header_row, codes, separator == " ", notes
        )
        asked = table if columns is None else choice.named_columns(table, columns)
        if separator is None:
            notes += workbooks.formula_notes(asked, content)
        chosen = choice.numeric_columns(table, notes) if columns is None else asked

        seen = set().union(*(c.seen for c in table if c.numbers >= c.texts))
        # Semicolons, or text in a workbook, hint at a country where 1.234 is whole.
        doubt = separator is None or (separator == ";" and len(table) > 1)
        frame = pd.DataFrame(
            {c.name: c.values(decimal or c.decimal_mark(seen, doubt)) for c in chosen},
            index=table[0].rows - first_row,
        )
        frame = frame.mask(frame.isin([c for c in codes if isinstance(c, float)]))
        frame.attrs["first_row"] = first_row
        frame = _drop_incomplete(frame, notes)
    except MemoryError:
        raise ValueError(f"The file does not fit in memory. {files.REMEDY}") from None
    except ValueError as error:  # What was noticed before it is often the cause.
        message = " ".join([str(error), *notes[:3], *hints])
        raise ValueError(message) from error.__cause__
    _note_unlabelled_total(frame, notes)
    if code_page and not "".join(frame.columns).isascii():
        notes.append(
            f"The file does not state its encoding, and was read as {code_page}. If "
            f"the names {list(frame.columns)} look wrong, pass encoding=."
        )
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return frame


def _check_options(
    decimal: str | None, separator: str | None, header_row: int | None
) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if separator is not None and not re.fullmatch(r'[^"\r\n\d]', str(separator)):
        raise ValueError(f"separator must be one character, not {separator!r}.")
    if not isinstance(header_row, int | np.integer | None) or (header_row or 0) < 0:
        raise ValueError(f"header_row must be a row number or 0, not {header_row!r}.")


def _missing_codes(missing: str | float | Iterable[str | float]) -> set[Cell]:
    """Return the codes, with each number as a float so that -999 matches -999.0."""
    if isinstance(missing, str) or not isinstance(missing, Iterable):
        missing = [missing]
    codes: set[Cell] = {str(code).strip() for code in missing}
    plain = (str(code) for code in codes if re.fullmatch(r"-?\d+(\.\d*)?", str(code)))
    return codes | set(map(float, plain))


def _drop_incomplete(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    gaps = frame.isna()
    dropped = frame.index[gaps.any(axis=1)] + frame.attrs["first_row"]
    if dropped.empty:
        return frame
    counts = ", ".join(f"{n:,} in {name!r}" for name, n in gaps.sum().items() if n)
    if len(dropped) == len(frame):
        remedy = "Name other columns=, or look for a stray value far from the table."
        raise ValueError(f"Every row has a missing value ({counts}). {remedy}")
    listed = ", ".join(map(str, dropped[:5])) + (", ..." if len(dropped) > 5 else "")
    notes.append(
        f"Dropped {len(dropped):,} of {len(frame):,} rows for missing values "
        f"({counts}): row{'s' * (len(dropped) > 1)} {listed}."
    )
    return frame.dropna()


def _note_unlabelled_total(frame: pd.DataFrame, notes: list[str]) -> None:
    above, last = frame.to_numpy()[:-1], frame.to_numpy()[-1]
    if len(above) < 5 or not np.all(np.abs(last) > np.abs(above).max(axis=0)):
        return
    # Loose enough for a rounded total, and for one that counts the dropped rows.
    if np.allclose((above / last).sum(axis=0), 1, rtol=0.01):
        notes.append(
            f"Row {frame.index[-1] + frame.attrs['first_row']} was kept, but it looks "
            "like the total of the rows above. If it is, delete it."
        )
