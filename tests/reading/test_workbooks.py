"""Workbooks of each kind, with the quirks that programs leave in them."""

import datetime
import io
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import modalclust as mc

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [["x", "y"], [1.5, 2], [2.5, 3], [3.5, 5]]
SHEET = "xl/worksheets/sheet1.xml"


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows=ROWS, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    return saved(book)


def xls(rows=ROWS, change=lambda book: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    change(book)
    return saved(book)


def xlsb(rows=ROWS, stray=None):
    """Write the few records that a binary workbook needs, each under 128 bytes."""

    def record(kind, body=b""):
        code = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
        return bytes([*code, len(body)]) + body

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(i, j, value):
        start = record(0, struct.pack("<I13x", i))
        if isinstance(value, str):
            return start + record(6, struct.pack("<II", j, 0) + string(value))
        return start + record(5, struct.pack("<IId", j, 0, value))

    cells = [(i, j, v) for i, row in enumerate(rows) for j, v in enumerate(row)]
    cells += [(*stray, 1)] if stray else []
    sheet = record(129) + record(148, bytes(16)) + record(145)
    sheet += b"".join(cell(*each) for each in cells) + record(146) + record(130)
    entry = record(156, struct.pack("<II", 0, 1) + string("r1") + string("data"))
    link = (
        '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
    )
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return archive(
        {
            "_rels/.rels": link.format(
                "r1", kinds + "officeDocument", "xl/workbook.bin"
            ),
            "xl/workbook.bin": entry + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(
                "r1", kinds + "worksheet", "worksheets/sheet1.bin"
            ),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


def by_xlsxwriter(*results, calculation="auto"):
    """Add a column of formulas. XlsxWriter saves 0 unless it is given the result."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.set_calc_mode(calculation)
        sheet = book.add_worksheet()
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
        sheet.write(0, 2, "z")
        for i, result in enumerate(results, 1):
            sheet.write_formula(i, 2, f"=A{i + 1}-1.5", value=result)
    return content.getvalue()


def ods(rows=ROWS, tail=""):
    def cell(value):
        kind = f'office:value-type="float" office:value="{value}"'
        if isinstance(value, str):
            kind = 'office:value-type="string"'
            if value.startswith("#"):
                kind += ' office:string-value="" calcext:value-type="error"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows
    )
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{body}{tail}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as new:
        for name, part in parts.items():
            new.writestr(name, part)
    return content.getvalue()


def edited(content, name, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {each: source.read(each).decode() for each in source.namelist()}
    assert old in parts[name]
    return archive(parts | {name: parts[name].replace(old, new)})


def far_cell(cell, above=""):
    row = f'{above}<row r="1048576">{cell}</row></sheetData>'
    return edited(xlsx(), SHEET, "</sheetData>", row)


BLANKS = (
    '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    'table:style-name="a" table:number-columns-repeated="1024"/></table:table-row>'
)
FORMS = {
    "xls": xls(),
    "xlsb": xlsb(),
    "xlsm": edited(
        xlsx(),
        "[Content_Types].xml",
        "openxmlformats-officedocument.spreadsheetml.sheet.main",
        "ms-excel.sheet.macroEnabled.main",
    ),
    "ods": ods(),
    "ods with formatted blanks": ods(tail=BLANKS),
    "a formatted blank": far_cell('<c r="XFD1048576" s="0"/>'),
    "a formatted blank with an end tag": far_cell('<c r="XFD1048576" s="0"></c>'),
    "an empty fill": edited(xlsx(), "xl/styles.xml", "</fills>", "<fill/></fills>"),
    "an odd font": edited(xlsx(), "xl/styles.xml", 'family val="2"', 'family val="34"'),
    "a wrong extent": edited(xlsx(), SHEET, "A1:B4", "A1:A1"),
    "strict": edited(
        xlsx(),
        SHEET,
        "schemas.openxmlformats.org/spreadsheetml/2006",
        "purl.oclc.org/ooxml/spreadsheetml",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_table(form):
    frame = mc.read_sample(FORMS[form])
    assert [list(frame), *frame.to_numpy().tolist()] == ROWS
    assert (frame.dtypes == "float64").all()


@pytest.mark.parametrize("write", [xlsx, ods])
def test_an_error_cell_is_named(write):
    with pytest.raises(ValueError, match="Row 5, column 'x': '#DIV/0!' is not a num"):
        mc.read_sample(write([*ROWS, ["#DIV/0!", 1]]))
    with pytest.warns(UserWarning, match="Dropped 1 of 4"):
        mc.read_sample(write([*ROWS, ["#N/A", 1]]))


def test_rows_keep_their_numbers_below_empty_ones():
    frame = mc.read_sample(xlsx([[], [], *([None, *row] for row in ROWS)]))
    assert frame.attrs["first_row"] == 4


def test_a_hidden_sheet_is_read_only_by_name():
    def hide_one(book):
        sheet = book.create_sheet("old", 0)
        sheet["A1"], sheet["A2"], sheet.sheet_state = "z", 9, "hidden"

    content = xlsx(change=hide_one)
    assert list(mc.read_sample(content)) == ["x", "y"]
    assert list(mc.read_sample(content, sheet="old")) == ["z"]


def test_an_error_points_to_a_hidden_sheet():
    def hide_the_table(book):
        book.active.sheet_state = "hidden"
        book.create_sheet("notes")["A1"] = "see"
        book.active = 1

    with pytest.raises(ValueError, match=r"\['Sheet'\] are hidden.* sheet="):
        mc.read_sample(xlsx(change=hide_the_table))


def far_ods(rows, columns):
    return ods(
        tail=f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell/>'
        "</table:table-row><table:table-row><table:table-cell "
        f'table:number-columns-repeated="{columns}"/><table:table-cell '
        'office:value-type="float" office:value="1"/></table:table-row>'
    )


def stray_on_another_sheet(book):
    sheet = book.add_sheet("other")
    sheet.write(0, 0, 1)
    sheet.write(65535, 255, 1)


def too_large(filled_rows=1000):
    row = '<row r="{0}"><c r="A{0}"><v>{0}.5</v></c><c r="B{0}"><v>0.25</v></c></row>'
    full = "".join(map(row.format, range(5, filled_rows)))
    formulas = full.replace("<v>0.25</v>", "<f>A1</f>")
    return {
        "formulas.xlsx": far_cell('<c r="K1048576"><v>1</v></c>', formulas),
        "corner.xlsx": far_cell('<c r="XFD1048576"><v>1</v></c>'),
        "just over.xlsx": far_cell('<c r="J1048576"><v>1</v></c>'),
        "twelve million.xlsx": far_cell('<c r="L1048576"><v>1</v></c>'),
        "full, with a stray.xlsx": far_cell('<c r="K1048576"><v>1</v></c>', full),
        "far.xlsb": xlsb(stray=(1_000_000, 1000)),
        "far.xls": xls(change=lambda book: book.get_sheet(0).write(65535, 255, 1)),
        "another sheet.xls": xls(change=stray_on_another_sheet),
        "far.ods": far_ods(65000, 1000),
        "corner.ods": far_ods(1_048_000, 1023),
        "spaces.txt": b"a b\n" + b"1 2\n" * 5_000_100,
        "wide characters.txt": "\U0001f600;b\r\n".encode()
        + b"1,5;2,5\r\n" * 11_000_000,
        "words first.txt": b"ab cd\n" * 5_000_100 + b"1 2\n",
        "utf-16.txt": "1\t2\n".encode("utf-16-le") * 5_000_100,
        "short rows.txt": b"a,b,c,d,e,f\n" + b"1,2\n" * 4_900_000,
        "one line.txt": b"1.5 " * 10_000_100,
    }


UNDER_A_CAP = """
import pathlib, resource, sys
from modalclust import read_sample

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000,) * 2)
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        read_sample(path)
    except ValueError as error:
        print(path.name, error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_file_past_the_limits_is_refused_under_a_cap_on_memory(tmp_path):
    for name, content in too_large().items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", UNDER_A_CAP, tmp_path]
    lines = subprocess.check_output(command, text=True).splitlines()
    assert len(lines) == len(list(tmp_path.iterdir()))
    assert [line for line in lines if "limit of 10,000,000 cells" not in line] == []


def test_a_stray_value_within_the_limits_is_suggested():
    content = xlsx(change=lambda book: book.active.cell(900, 40, 1))
    with pytest.raises(ValueError, match="Every row has a missing.*stray value"):
        mc.read_sample(content)
    with pytest.warns(UserWarning, match="Dropped 1 of 4 rows"):
        assert mc.read_sample(content, ["x", "y"]).to_numpy().tolist() == ROWS[1:]


def test_a_huge_sheet_beside_the_table_does_not_stop_it():
    def add_one(book):
        sheet = book.create_sheet("other")
        sheet["A1"] = sheet["XFD1048576"] = 1

    with pytest.warns(UserWarning, match="'other'. may all hold numbers"):
        assert list(mc.read_sample(xlsx(change=add_one))) == ["x", "y"]


@pytest.mark.parametrize(("value", "form"), [(1e12, "[h]:mm"), (-1e300, "yyyy-mm-dd")])
def test_an_impossible_date_is_named(value, form):
    def spoil(book):
        book.active["C3"], book.active["C3"].number_format = value, form

    with pytest.raises(ValueError, match="Row 3 of the sheet 'Sheet' has a date"):
        mc.read_sample(xlsx(change=spoil))


@pytest.mark.parametrize(
    "value",
    [datetime.time(9, 5), datetime.date(2024, 5, 1), datetime.timedelta(hours=30)],
)
def test_a_column_of_times_points_to_the_recipe(value):
    with pytest.warns(UserWarning, match="'t' holds dates or times.*recipes"):
        assert list(mc.read_sample(xlsx([["x", "t"], [1, value], [2, value]]))) == ["x"]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (by_xlsxwriter(0, 0, 0), ["x", "y"]),
        (xlsx([["x", "z"], [1, "=A2"], [2, "=A3"]]), ["x"]),
        (xlsx([["x", "z"], [1, 5], [2, 6], [3, "=A4"]]), ["x", "z"]),
        (ods([["x", "z"], [1, 0], [2, 0]]), ["x", "z"]),
        (edited(by_xlsxwriter(0, 0, 0), SHEET, '"C2"', '"C2" cm="1"'), ["x", "y"]),
        (by_xlsxwriter(0, 0, 0, calculation="manual"), ["x", "y"]),
    ],
    ids=["zeros", "blanks", "one blank", "perhaps true zeros", "an array", "manual"],
)
def test_formulas_that_were_never_calculated_are_named(content, names):
    with pytest.warns(UserWarning) as caught:
        assert list(mc.read_sample(content)) == names
    assert any("'z' seems to hold formulas" in str(each.message) for each in caught)
    assert list(mc.read_sample(content, "x")) == ["x"]


def test_true_zeros_are_kept():
    assert mc.read_sample(by_xlsxwriter(0, 1, 2))["z"].tolist() == [0, 1, 2]
    flag = ' fullCalcOnLoad="1"'
    calculated = edited(by_xlsxwriter(0, 0, 0), "xl/workbook.xml", flag, "")
    assert mc.read_sample(calculated)["z"].tolist() == [0, 0, 0]


def test_a_password_is_named():
    wrapped = xls()[:512] + "EncryptedPackage".encode("utf-16-le")
    manifest = "<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"
    locked = edited(ods(), "META-INF/manifest.xml", "<manifest:manifest/>", manifest)
    for content in [wrapped, locked]:
        with pytest.raises(ValueError, match="has a password"):
            mc.read_sample(content)


@pytest.mark.parametrize(
    "content",
    [
        xls()[:700],
        ods()[:200],
        archive({"a.txt": "1"}),
        archive({"xl/workbook.bin": ""}),
    ],
    ids=["xls", "ods", "zip", "xlsb"],
)
def test_what_is_no_workbook_is_refused(content):
    with pytest.raises(ValueError, match="damaged workbook"):
        mc.read_sample(content)
