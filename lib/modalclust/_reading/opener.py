"""A program that opens one workbook with python-calamine, under a cap on memory.

It prints the sheets' names. Then, for each name that it is given, it prints the sheet's
height and rows, as lines of JSON. It imports nothing of the library, to start fast.
"""

import json
import os
import re
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from functools import cache

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 370_000_000  # ten million cells of 32 bytes, and Python
UNCALCULATED = "(a formula with no saved result)"
_KINDS = {"xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
# A formula whose saved result is missing or 0, and one in a given column with another.
_DOUBTFUL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?: (?:s|cm)="\d+"| t="n")*>'
    rb"<f[^<]*(?:</f>)?(?:<v>(0?)</v>|<v ?/>)?(?=</c>)"
)
_CALCULATED = rb'<c r="%b\d+"[^>]*><f[^<]*(?:</f>)?<v>(?!0?<)'


def cap_memory() -> None:
    """Make this process die early. Windows itself refuses memory that it lacks."""
    if sys.platform != "win32":
        import resource

        def watch() -> None:
            while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < MAX_MEMORY:
                time.sleep(0.01)
            os.write(2, b"MemoryError")
            os._exit(1)

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "darwin":  # It does not enforce a limit.
            threading.Thread(target=watch, daemon=True).start()
        elif not 0 < resource.getrlimit(resource.RLIMIT_AS)[1] < MAX_MEMORY:
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))


def open_book(path: str, max_bytes: int, marked: bool) -> tuple[CalamineWorkbook, bool]:
    """Open a copy, with text for what calamine would read as blank or zero.

    Formulas are slow to treat, so unless they are `marked`, tell if any may need it.
    """
    if path.endswith(".xls"):
        return CalamineWorkbook.from_path(path), False
    with zipfile.ZipFile(path) as old:
        names, doubt = old.namelist(), False
        if sum(member.file_size for member in old.infolist()) > max_bytes:
            sys.exit("TooLargeUnpacked")
        path += next((_KINDS[name] for name in names if name in _KINDS), ".xlsx")
        book = old.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        stale = re.search(rb'fullCalcOnLoad="(1|true)"|calcOnSave="(0|false)"', book)
        with zipfile.ZipFile(path, "w") as new:
            for name in set(names):
                part = old.read(name)
                if name == "content.xml":
                    part = part.replace(b' office:string-value=""', b"")
                    part = part.replace(b' calcext:value-type="error"', b"")
                elif name.endswith(".xml"):
                    part = re.sub(rb"""t=["']e["']""", b't="str"', part)
                doubt |= not marked and b"<f" in part and bool(_DOUBTFUL.search(part))
                with new.open(name, "w") as copy:
                    copy.writelines(_marked(part, bool(stale)) if marked else [part])
        part = b""  # to free its memory
    return CalamineWorkbook.from_path(path), doubt


def _marked(sheet: bytes, stale: bool) -> Iterator[bytes]:
    """A program that cannot calculate saves no results, or zeros flagged as stale."""
    calculated = cache(lambda column: re.search(_CALCULATED % column, sheet))
    done, text = 0, f'" t="str"><v>{UNCALCULATED}</v>'.encode()
    for cell in _DOUBTFUL.finditer(sheet):
        if not cell[3] or (stale and not calculated(cell[1])):
            yield sheet[done : cell.end(2)] + text
            done = cell.end()
    yield sheet[done:]


def serve(max_bytes: str, max_cells: str, path: str) -> None:
    cap_memory()
    book, doubt = open_book(path, int(max_bytes), marked=False)
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    hidden = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]
    print(json.dumps([[s.name for s in sheets], hidden]), flush=True)
    for title in json.loads(input()):
        while True:
            sheet = book.get_sheet_by_name(title)
            height, width = (last + 1 for last in sheet.end or (-1, -1))
            if height * width > int(max_cells):
                raise MemoryError
            if not doubt:
                break
            del sheet, book
            book, doubt = open_book(path, int(max_bytes), marked=True)
        print(height)
        for row in sheet.iter_rows() if sheet.start else []:
            margin = [""] * (width - len(row))
            cells = (c if type(c) in (int, float) else str(c).strip() for c in row)
            print(json.dumps([*margin, *cells] if row.count("") < len(row) else []))
        del sheet
        sys.stdout.flush()


if __name__ == "__main__":
    serve(*sys.argv[1:])
