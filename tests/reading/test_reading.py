"""read_sample on each form of file, and on files that it must refuse."""

import datetime
import gzip
import io
import re
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import modalclust as mc
from modalclust._reading import files

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = "name,mass,length\nann,1.5,20\nbob,-2.25,30\ncy,1234.5,40\n"
VALUES = [[1.5, 20], [-2.25, 30], [1234.5, 40]]
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")


def read(text, *args, **options):
    return mc.read_sample(text.encode(), *args, **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


TABLE = [["name", "mass", "length"], *(["ann", *row] for row in VALUES)]
FORMS = {
    "plain": PLAIN,
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "mac line ends": PLAIN.replace("\n", "\r"),
    "no final line end": PLAIN.rstrip(),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "aligned with spaces": PLAIN.replace(",", "    "),
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "thousands points": EUROPEAN.replace("1234", "1.234"),
    "thousands spaces": EUROPEAN.replace("1234", "1\u00a0234"),
    "thousands commas": PLAIN.replace("1234.5", '"1,234.5"'),
    "typographic minus": PLAIN.replace("-", "\N{MINUS SIGN}"),
    "exponents": PLAIN.replace("1234.5", "1.2345E+03"),
    "stray spaces": PLAIN.replace(",", " , ").replace("\n", "  \n"),
    "quoted": PLAIN.replace("ann", '"Smith, ""Ann""\nJr" ').replace("20", '"20"'),
    "trailing separators": PLAIN.replace("\n", ",\n") + ",,,\n,,,\n",
    "title": "Harvest of 2024, north field\n\n" + PLAIN,
    "padded title": "Harvest;;\n;;\n" + EUROPEAN,
    "export details": "Exported by,Ann\nRows,3\n" + PLAIN,
    "group names": ",Measured,\n" + PLAIN,
    "units row": PLAIN.replace("length\n", "length\n,(kg),mm\n"),
    "declared separator": "sep=;\n" + EUROPEAN,
    "numpy comment": "# mass length\n1.5 20\n-2.25 30\n1234.5 40\n",
    "utf-8 mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-16, high byte first": ("\ufeff" + PLAIN).encode("utf-16-be"),
    "empty rows above": "\n" * 1500 + PLAIN,
    "a title and padded rows above": "Harvest of 2024;;\n" + ";;\n" * 1500 + EUROPEAN,
    "many lines of comment": "# A remark\n" * 1500 + "\n" + PLAIN,
    "empty rows in a workbook": workbook(data=[[]] * 1500 + TABLE),
    "utf-32": PLAIN.encode("utf-32"),
    "code page": PLAIN.replace("ann", "Zoë").encode("cp1252"),
    "workbook": workbook(data=TABLE),
    "workbook with a title": workbook(
        a=[["Harvest"], [], *([None, *r] for r in TABLE)]
    ),
    "workbook after notes": workbook(notes=[["About this file"]], data=TABLE),
    "workbook of text": workbook(a=[r.split(";") for r in EUROPEAN.splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_frame(form):
    content = FORMS[form]
    frame = mc.read_sample(content.encode() if isinstance(content, str) else content)
    pd.testing.assert_frame_equal(
        frame, pd.DataFrame(VALUES, columns=["mass", "length"], dtype=float)
    )


@pytest.mark.parametrize(
    ("text", "names", "values"),
    [
        ("1.5\n2\n-3e2\n", ["column 1"], [[1.5], [2], [-300]]),
        ("5", ["column 1"], [[5]]),
        ("1.5,2\n3,4.5\n", ["column 1", "column 2"], [[1.5, 2], [3, 4.5]]),
        ("Title\n1.5,2\n3,4.5\n", ["column 1", "column 2"], [[1.5, 2], [3, 4.5]]),
        ("1,5 2\n3,5 4,5\n", ["column 1", "column 2"], [[1.5, 2], [3.5, 4.5]]),
        ("a,1.5\nb,2\n", ["column 2"], [[1.5], [2]]),
        ("mass\n1,5\n2\n3,125\n", ["mass"], [[1.5], [2], [3.125]]),
        ("mass\n1 234\n950\n", ["mass"], [[1234], [950]]),
        ("body mass\n1.5\n2.5\n", ["body mass"], [[1.5], [2.5]]),
        ("x\n1.234\n2.500\n", ["x"], [[1.234], [2.5]]),
        ("x,y\n1,234\n2,345\n", ["x", "y"], [[1, 234], [2, 345]]),
        ("x;y\n1,234;0,5\n2,345;1\n", ["x", "y"], [[1.234, 0.5], [2.345, 1]]),
        ("site,n\nSite 1,25\nSite 2,30\n", ["n"], [[25], [30]]),
        ("Na,K\n1,2\n3,4\n", ["Na", "K"], [[1, 2], [3, 4]]),
        ("x,x\n1,2\n3,4\n", ["x", "x (column 2)"], [[1, 2], [3, 4]]),
        ("who,x\nAnn,1\nMax,2\n", ["x"], [[1], [2]]),
        ("kind,x\nmean,1\nother,2\nmean,3\n", ["x"], [[1], [2], [3]]),
    ],
)
def test_small_files(text, names, values):
    frame = read(text)
    assert list(frame.columns) == names
    assert frame.to_numpy().tolist() == values


def test_paths_open_files_and_uploads_agree(tmp_path):
    path = tmp_path / "données (copy).TXT"
    path.write_text(PLAIN)
    content = PLAIN.encode()
    sources = [path, str(path), io.BytesIO(content), io.StringIO(PLAIN)]
    for source in [*sources, memoryview(content), bytearray(content)]:
        assert mc.read_sample(source).to_numpy().tolist() == VALUES
    with pytest.raises(FileNotFoundError):
        mc.read_sample(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="not list"):
        mc.read_sample([1, 2])


def test_columns_by_name_in_any_case_or_by_position():
    text = "Bill Length,BODY_MASS,note\n1.5,2,a\n3,4,b\n"
    frame = read(text, ["body mass", "bill_length"])
    assert frame.to_dict("list") == {"BODY_MASS": [2, 4], "Bill Length": [1.5, 3]}
    assert list(read(text, 1)) == list(read(text, "Body_Mass")) == ["BODY_MASS"]
    assert read("x,X\n1,2\n3,4\n", "X").to_dict("list") == {"X": [2, 4]}


@pytest.mark.parametrize(
    "code", ["", "NA", "n/a", "NaN", "null", "#N/A", "-", ".", "?"]
)
def test_missing_values_are_counted_and_the_index_keeps_its_place(code):
    text = f"Title\n\nx,y\n1,2\n{code},4\n\n5,6\n"
    with pytest.warns(UserWarning, match=r"1 of 3 rows .*\(1 in 'x'\): row 5\."):
        frame = read(text)
    assert frame.index.tolist() == [0, 3]
    rows = frame.index + frame.attrs["first_row"]
    assert [text.splitlines()[row - 1] for row in rows] == ["1,2", "5,6"]
    assert read(text, "y")["y"].tolist() == [2, 4, 6]


def test_the_penguins_line_up_with_pandas():
    path = mc.datasets.path("penguins")
    with pytest.warns(UserWarning, match="Dropped 2 of 344 rows"):
        frame = mc.read_sample(path)
    expected = pd.read_csv(path).drop(columns="species").dropna()
    pd.testing.assert_frame_equal(frame, expected)


@pytest.mark.parametrize(
    ("text", "warning", "values"),
    [
        ("x\n\n1\n\n2\n", "Dropped 2 of 4 rows", [1, 2]),
        ("k,x\na,1\nb,2\nTotal,3\nMax,2\n", r"row 4 \('Total'\), row 5", [1, 2]),
        (
            "x\n3\n1\n2\n5\n4\n15\n",
            "Row 7 .* looks like the total",
            [3, 1, 2, 5, 4, 15],
        ),
        ('"","x"\n"1",1.5\n"2",2.5\n', "numbers the rows", [1.5, 2.5]),
        ("w,x\n3 kg,1\n4 kg,2\n", "Row 2, column 'w': '3 kg'", [1, 2]),
        ("day,x\n2024-01-02,1\n2024-01-03,2\n", "'day' holds dates.*recipes", [1, 2]),
        ("t,x\nlate,1\n9:05 PM,2\n", "'t' holds dates or times", [1, 2]),
        ("d,x\n3/1/24,1\n4/1/24,2\n", "'d' holds dates or times", [1, 2]),
        ('d,x\n"May 3, 2024",1\n"May 4, 2024",2\n', "'d' holds dates", [1, 2]),
        ("d,x\n2024/03/15,1\n2024/04/15,2\n", "'d' holds dates or times", [1, 2]),
        ("d,x\n15 Jan 2024,1\n9 Feb 2024,2\n", "'d' holds dates or times", [1, 2]),
        ("d,x\nJan-24,1\nFeb-24,2\n", "'d' holds dates or times", [1, 2]),
        ("w,x\nkr 3,1\nkr 4,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\nca. 3,1\nca. 4,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\nabout 3.5,1\nabout 4.5,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\n" + "unsure,1\n" * 30 + "3 kg,1\n", "column 'w'", [1] * 31),
        ("1.5,NA\n2.5,NA\n", "'column 2' has no values", [1.5, 2.5]),
        ("w,x\nEUR 3,1\nEUR 4,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\n(3.5),1\n(4),2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\nR$ 3,1\nR$ 4,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\n#DIV/0!,1\n#DIV/0!,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\n=B2*2,1\n=B3*2,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\nTRUE,1\nFALSE,2\n", "Row 2, column 'w'", [1, 2]),
        ("w,x\n,1\n,2\n", "'w' has no values", [1, 2]),
        ("Title\nx\n1\n2\n", r"Row 2 \('x'\) was taken as the header", [1, 2]),
        ("<0.5\n1\n2\n", r"Row 1 \('<0.5'\) was taken as the header", [1, 2]),
        ("0\n1.5\n2.5\n", "If it names the columns", [0, 1.5, 2.5]),
        ("k,2020\na,1.5\n", "If it names the columns", [2020, 1.5]),
    ],
)
def test_nothing_is_left_out_or_guessed_silently(text, warning, values):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).to_numpy().ravel().tolist() == values


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Größe", "cp1252"), ("Длина клюва", "cp1251"), ("くちばしの長さ", "cp932")],
)
def test_names_in_a_code_page(name, encoding):
    content = f"{name};n\n1,5;2\n2,5;3\n".encode(encoding)
    with pytest.warns(UserWarning, match=f"read as {encoding}"):
        assert mc.read_sample(content)[name].tolist() == [1.5, 2.5]
    assert list(mc.read_sample(content, encoding=encoding)) == [name, "n"]


@pytest.mark.parametrize(
    ("text", "message", "option", "first"),
    [
        ("x\n1,234\n2,345\n", "Row 2, column 'x': '1,234'", {"decimal": ","}, [1.234]),
        ("x\n1,234\n2,345\n", "Row 2, column 'x': '1,234'", {"decimal": "."}, [1234]),
        ('x,y\n"1,234",1.5\n9,2\n', "'x': '1,234'", {"decimal": "."}, [1234, 1.5]),
        ("x;y\n1.234;1\n2.345;2\n", "'x': '1.234'", {"decimal": ","}, [1234, 1]),
        ("x\ty\n1.234\t1,5\n2\t2\n", "'x': '1.234'", {"decimal": ","}, [1234, 1.5]),
        ("x\n1.234\n950\n", "Row 2, column 'x': '1.234'", {"decimal": ","}, [1234]),
        ("1,5\n2,25\n", "Row 1, column 1: '1,5'", {"separator": ","}, [1, 5]),
        ("1,5\n2,25\n", "Row 1, column 1: '1,5'", {"separator": ";"}, [1.5]),
        ("1,5\n2,25\n", "Row 1, column 1: '1,5'", {"decimal": ","}, [1.5]),
        ("Title\n\n1,5\n2,25\n", "Row 3, column 1", {"separator": ","}, [1, 5]),
        ("Mass, kg\n1,5\n2,25\n", "Row 2, column 1", {"separator": ";"}, [1.5]),
        ("1 234\n2 345\n", "Row 1, column 1", {"separator": " "}, [1, 234]),
        ("id,2020\n1,2.5\n2,3\n", "Row 1", {"header_row": 1}, [1, 2.5]),
    ],
)
def test_an_ambiguous_file_is_refused_until_an_option_settles_it(
    text, message, option, first
):
    with pytest.raises(ValueError, match=f"{message}.* is ambiguous"):
        read(text)
    assert read(text, **option).iloc[0].tolist() == first


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"x,y\n1,2\n3,4O\n5,6\n", {}, "Row 3, column 'y': '4O' is not a number"),
        (b"x,y\n1,abc\n3,4\n5,6\n", {}, "Row 2, column 'y': 'abc' is not a number"),
        (b"x\n#DIV/0!\n3\n5\n", {}, "Row 2, column 'x': '#DIV/0!' is not a number"),
        (b"x\n1\n1_000\n5\n", {}, "Row 3, column 'x': '1_000' is not a number"),
        (b"x\n1\n1e999\n", {}, "Row 3, column 'x': '1e999' is infinite"),
        (b"x\n1.5\n2.5\n3,5\n", {}, "Row 4"),
        (b"x;y\n1.5;1\n2.5;1\n3,5;1\n", {}, "Row 4, column 'x': '3,5' has the decimal"),
        (b"x,y\n1.5,2\n3,5,4\n5.5,6\n", {}, "Row 3 has 3 cell"),
        (b"x y\n1.5 2\n3.5\n5.5 6\n", {}, "Row 3 has 1 cell"),
        (b'k,x\na,1\n"b,2\nc,3\n', {}, "Row 3 has a quotation mark"),
        (b"1.5,2,3,4\n", {}, "along row 1"),
        (b"", {}, "empty"),
        (b"name\nann\nbob\n", {}, "Row 3 holds 'bob'"),
        (b"x,y\n1,\n,2\n", {"header_row": 1}, "Every row has a missing value"),
        (b"x,y\n1,2\n", {"header_row": 9}, "no data below row 9"),
        (b"k,x\na,1\n", {"columns": "k"}, "Row 2, column 'k': 'a' is not a number"),
        (b"k,x\na,1\n", {"columns": "z"}, r"no column 'z'.*\['k', 'x'\]"),
        (b"k,x\na,1\n", {"columns": []}, "at least one"),
        (b"x,x\n1,2\n", {"columns": "x"}, r"positions \[0, 1\]"),
        (b"x\n1\n", {"decimal": ";"}, "decimal must be"),
        (b"x\n1\n", {"separator": "::"}, "separator must be"),
        (b"x\n1\n", {"header_row": -1}, "header_row must be"),
        (b"x\n1\n", {"header_row": "1"}, "header_row must be"),
        (b"x\n1\n", {"separator": 1}, "separator must be"),
        (b"x\n1\n2\n3\n", {"encoding": "utf-16"}, "Row 1 is not valid utf-16"),
        (b"x\n1\n", {"encoding": "idna"}, "Row 1 is not valid idna"),
        (b'<?xml version="1.0"?>\n<Workbook>', {}, "a web page or XML"),
        (b'\xef\xbb\xbf\n<HTML lang="en">\n<td>1</td>', {}, "a web page or XML"),
        (b'[\n {\n  "x": 1.5\n },\n {\n  "x": 2\n }\n]', {}, "is JSON"),
        (b"[1.5, 2.5, 3.5]", {}, "is JSON"),
        (b"{\\rtf1 1.5", {}, "rich text"),
        (b"x\n1\n", {"encoding": "latin-99"}, "not the name of an encoding"),
        (b"x\n1\n\xe9\n", {"encoding": "utf-8"}, "Row 3 is not valid utf-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "damaged workbook"),
        (gzip.compress(b"x\n1\n"), {}, "gzip"),
        (bytes(range(256)), {}, "not text"),
        (workbook(a=TABLE)[:900], {}, "damaged workbook"),
        (workbook(a=TABLE), {"sheet": "b"}, r"no sheet 'b'.*\['a'\]"),
        (workbook(a=[["x"], ["9.172"], ["9.350"]]), {}, "'9.172' is ambiguous"),
        (workbook(a=[["x"], [1], [2], [True]]), {}, "Row 4, column 'x': 'True'"),
        (workbook(a=[["x"], [1], [datetime.date(2024, 5, 1)]]), {}, "Row 3.*2024-05"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_message_with_the_cause(content, options, message):
    with pytest.raises(ValueError, match=message):
        mc.read_sample(content, **options)


@pytest.mark.parametrize("piece", [7, 8, 9])
def test_the_encoding_does_not_depend_on_where_a_piece_ends(monkeypatch, piece):
    monkeypatch.setattr("modalclust._reading.text.PIECE", piece)
    options = {"separator": ";"}
    assert list(read("長さ長さ長さ;n\r1;2\r3;4\r", **options)) == ["長さ長さ長さ", "n"]
    late = "k;x\n" + "a;1\n" * 300 + "é;2\n"
    assert len(mc.read_sample(late.encode("cp1252"), **options)) == 301


def test_a_mangled_file_is_read_or_refused():
    rng = np.random.default_rng(4)
    scraps = [*'\0\r\n\t "#,-.;|e\x1a\xa0\u2028\ufeff٣²', "sep=", "Total", "9" * 400]
    read_some = 0
    for _ in range(500):
        text = list(PLAIN.replace(",", rng.choice([*",;\t |"])))
        for place in rng.integers(len(text), size=rng.integers(1, 4)):
            text[place] = scraps[rng.integers(len(scraps))]
        try:
            found = read_quietly("".join(text).encode())
        except ValueError as error:
            assert re.match("Row|No c|The file|Every row|All the", str(error))
        else:
            assert found.size and np.isfinite(found).all(axis=None)
            read_some += 1
    assert read_some > 100


def test_missing_codes_of_ones_own():
    with pytest.warns(UserWarning, match="Dropped 3 of 5"):
        frame = read("x\nlost\n1\n-999\n-999.00\n2\n", missing=[-999, "lost"])
    assert frame["x"].to_dict() == {1: 1, 4: 2}


def test_several_sheets_of_numbers():
    content = workbook(first=[["x"], [1], [2]], Second=[["y"], [3], [4]])
    with pytest.warns(UserWarning, match="all hold numbers"):
        assert list(mc.read_sample(content)) == ["x"]
    assert mc.read_sample(content, sheet="second")["y"].tolist() == [3, 4]


def test_a_large_file_is_refused_before_it_is_read(tmp_path, monkeypatch):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    monkeypatch.setattr(files, "open", None, raising=False)
    with pytest.raises(ValueError, match="limit of 100 MB"):
        mc.read_sample(path)


def test_the_limits_hold_for_uploads_and_workbooks(monkeypatch):
    with pytest.raises(ValueError, match="limit of 10,000,000 cells"):
        mc.read_sample(b"x,y\n" + b"1,2\n" * 5_000_000)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 20_000)
    monkeypatch.setattr(files, "MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="once unpacked"):
        mc.read_sample(packed.getvalue())
    with pytest.raises(ValueError, match="limit of 0.01 MB"):
        mc.read_sample(io.BytesIO(b"1\n" * 6000))


def random_table(rng):
    """Return columns of any magnitude and precision, with gaps and perhaps labels."""
    n = int(rng.integers(12, 40))
    table = {}
    for name in rng.permutation(["mass", "Größe", "t_0", "<b>"])[: rng.integers(1, 5)]:
        values = rng.normal(size=n) * 10.0 ** rng.integers(-9, 10)
        if rng.random() < 0.5:
            values = np.round(
                rng.normal(size=n) * 10.0 ** rng.integers(4), rng.integers(4)
            )
        values[rng.integers(n, size=rng.integers(3))] = np.nan
        table[str(name)] = values
    numbers = pd.DataFrame(table)
    frame = numbers.copy()
    if rng.random() < 0.5:
        labels = rng.choice(["a b", "c, d", 'e "f"', "g;h", "plot 7"], n)
        frame.insert(int(rng.integers(len(table) + 1)), "label", labels)
    return frame, numbers.dropna()


def read_quietly(content, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return mc.read_sample(content, **options)


def test_text_round_trip_is_exact_or_called_ambiguous():
    rng = np.random.default_rng(1)
    refused = 0
    for _ in range(400):
        frame, expected = random_table(rng)
        separator, decimal = rng.choice([",.", ";.", ";,", "\t.", "\t,", ",,"]).item()
        header = bool(rng.random() < 0.8)
        text = frame.to_csv(
            sep=separator,
            decimal=decimal,
            index=False,
            header=header,
            na_rep=rng.choice(["NA", "NaN", "#N/A"]).item(),
            quoting=int(rng.integers(2)),
            lineterminator=rng.choice(["\n", "\r\n"]).item(),
        )
        title = "Survey of 2024\n\n" * (header and rng.random() < 0.3)
        content = (title + text).encode(rng.choice(["utf-8-sig", "utf-16", "cp1252"]))
        try:
            found = read_quietly(content)
        except ValueError as error:
            assert "ambiguous" in str(error)
            refused += 1
            found = read_quietly(content, separator=separator, decimal=decimal)
        np.testing.assert_array_equal(found, expected)
        assert found.index.tolist() == expected.index.tolist()
        assert not header or list(found) == list(expected)
    assert refused < 20


def test_workbook_round_trip():
    rng = np.random.default_rng(2)
    for _ in range(25):
        frame, expected = random_table(rng)
        content = io.BytesIO()
        top, left = rng.integers(3, size=2).tolist()
        frame.to_excel(content, index=False, startrow=top, startcol=left)
        found = read_quietly(content.getvalue())
        # A workbook keeps 16 digits.
        pd.testing.assert_frame_equal(found, expected, rtol=1e-14, atol=0)
        assert found.attrs["first_row"] == top + 2


def test_a_spoilt_cell_is_always_reported_with_its_place():
    rng = np.random.default_rng(3)
    for _ in range(100):
        cells = rng.normal(size=(10, rng.integers(2, 5))).round(2).astype(object)
        row, column = rng.integers(cells.shape)
        cells[row, column] = rng.choice(["1.2.3", "12 kg", "#REF!", "<0.1", "l.5"])
        frame = pd.DataFrame(cells).add_prefix("v")
        with pytest.raises(ValueError, match=f"Row {row + 2}, column 'v{column}'"):
            read(frame.to_csv(index=False, sep=rng.choice([",", ";", "\t"]).item()))
