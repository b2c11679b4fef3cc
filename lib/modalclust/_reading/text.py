"""From the bytes of a text file to rows of cells: the encoding and the separator."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from typing import IO

import charset_normalizer

from modalclust._progress import collect

from .cells import Row, is_number, kind
from .files import HEAD_ROWS, check_size

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
UNICODE = ["utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"]
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
PIECE = 1_000_000  # Until a file is known to be small, it is read in pieces.
DECLARED = re.compile(r'\A"?sep=(.)"?(?=\n)', re.IGNORECASE)
HEAD = re.compile(rf"(?:\D*+\d.*){{1,{HEAD_ROWS}}}")  # so many lines that have a digit


def text_rows(
    content: bytes, encoding: str | None, separator: str | None, decimal: str | None
) -> tuple[list[Row], str, str | None]:
    """Return rows of trimmed cells, the separator, and any guessed code page."""
    if not encoding or re.fullmatch(r"(?i)utf.?(16|32)", encoding):  # which byte first?
        encoding = _evident_encoding(content) or encoding
    guess = None if encoding else _code_page(content)
    encoding = encoding or guess or "utf-8"
    try:
        stream = io.TextIOWrapper(io.BytesIO(content), encoding, "replace")
        separator = _survey(stream, separator, decimal)
        text = content.decode(encoding, "replace" if guess else "strict")
    except LookupError:
        raise ValueError(f"{encoding!r} is not the name of an encoding.") from None
    except UnicodeError as error:
        row = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise ValueError(
            f"Row {row} is not valid {encoding}. Name the right one with encoding=."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = DECLARED.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if '"' in text:  # Strict parsing would refuse a space after a closing quote.
        text = re.sub(f'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    head, lines = list(islice(_rows(text, separator), HEAD_ROWS)), text.count("\n")
    above = list(takewhile(lambda row: not any(map(is_number, row)), head))
    if above and separator != " ":  # Short rows will be padded to the header's width.
        check_size(cells=len(above[-1]) * (lines - text.count("\n\n")))
    return collect("rows", _rows(text, separator), lines), separator, guess


def _rows(text: str, separator: str) -> Iterator[Row]:
    done, lines = 0, (line[0] for line in re.finditer(r".*\n|.+", text))
    try:
        for cells in _split(lines, separator, strict=True):
            # The garbage collector would scan a million lists again and again.
            yield tuple(map(str.strip, cells))
            done += 1
    except csv.Error as error:
        raise ValueError(
            f"Row {done + 1} has a quotation mark that is not closed where its "
            f"cell ends, or a very long cell ({error})."
        ) from None


def _survey(stream: IO[str], separator: str | None, decimal: str | None) -> str:
    """Find the separator and count the cells, without holding the whole text."""
    start = stream.read(1000).lstrip("\ufeff")
    if len(re.findall("[\x00-\x08]", start)) > len(start) / 50:
        raise ValueError("The file is not text. Save it as CSV or .xlsx.")
    if declared := DECLARED.match(start):
        separator = separator or declared[1]
    cells = 0
    while piece := start + stream.read(PIECE) + stream.readline(PIECE):
        if separator is None and (head := HEAD.match(piece)):
            lines = [line.strip(" ") for line in head[0].split("\n")]
            separator = _find_separator(lines, decimal)
        words = len(piece.split()) if separator in (None, " ") else 0
        marks = sum(map(piece.count, "\n" + (separator or "\t;|,").strip(" ")))
        start, cells = "", cells + max(words, marks)
        check_size(cells=cells)
    return separator or ";"


def _evident_encoding(content: bytes) -> str | None:
    for encoding in UNICODE:
        if content.startswith("\ufeff".encode(encoding)):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    for offset, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        half = content[offset:1000:2]
        if half.count(0) > len(half) / 2:
            return encoding
    return None


def _code_page(content: bytes) -> str | None:
    """Guess a code page, unless it is UTF-8. Only names depend on the guess."""
    pieces = (m[0] for m in re.finditer(rb"(?s).{1,%d}[\x80-\xff]*" % PIECE, content))
    foreign = (p for p in pieces if p.decode(errors="ignore").encode() != p)
    if not (piece := next(foreign, b"")):
        return None
    lines = [line for line in io.BytesIO(piece) if not line.isascii()]
    evidence = b"".join(lines[:HEAD_ROWS])
    best = charset_normalizer.from_bytes(evidence, cp_isolation=CODE_PAGES).best()
    # A few accented letters fit many pages, and the detector's choice among them is
    # then arbitrary. Western text has no long runs of such letters.
    runs = re.search(rb"[\x80-\xff]{3}|(?:[\x80-\x9f].){2}", evidence)
    return best.encoding if best and runs else "cp1252"


def _split(lines: Iterable[str], separator: str, strict: bool) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """Return the separator that sets numbers apart in most lines."""
    # The later half is the least likely to hold titles.
    data = [line[:10_000] for line in lines if re.search(r"\d", line)]
    data = data[len(data) // 2 :]

    def splits(separator: str, only_numbers: bool = False) -> bool:
        rows = (next(_split([line], separator, strict=False)) for line in data)
        numbers = ([is_number(cell.strip()) for cell in row] for row in rows)
        enough = all if only_numbers else any
        count = sum(len(row) > 1 and enough(row) for row in numbers)
        return count >= max(len(data) / 2, 1)

    for separator in "\t;|":
        if splits(separator):
            return separator
    if splits(" ", only_numbers=True):
        separator = " "
    else:
        separator = next(filter(splits, ", "), ";")
    # A semicolon that separates nothing leaves each line as one cell.
    return ";" if _is_one_column(lines, separator, decimal) else separator


def _is_one_column(lines: list[str], separator: str, decimal: str | None) -> bool:
    """Tell the number 1,5 from the pair 1 and 5, and 1 234 from 1 and 234."""
    numbers = [row for row, line in enumerate(lines) if line and is_number(line)]
    split = [row for row in numbers if separator in lines[row]]
    texts = [row for row, line in enumerate(lines) if kind(line) == "text"]
    if not split or sum(row > split[0] for row in texts) > len(split) / 10:
        return False
    heading = next((lines[row] for row in texts[::-1] if row < numbers[0]), "")
    if separator == "," and re.search(r",\S|,$", heading):
        return False
    # One name straight above the numbers means one column; a title settles nothing.
    named = heading and separator not in heading and lines[numbers[0] - 1]
    if named or decimal == separator:
        return True
    raise ValueError(
        f"Row {split[0] + 1}, column 1: {lines[split[0]]!r} is ambiguous: it could be "
        f"one number or several. Pass separator={separator!r} for several, or "
        "separator=';' for one."
    )
