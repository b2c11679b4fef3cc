"""The downloads read as plain Markdown, and every page runs under nbval."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from booktools.editions import file_name
from booktools.pages import read_pages

ROOT = Path(__file__).parents[2]
OTHER_PAGES = [p for p in read_pages(ROOT) if not p.number and p.is_executable]
RAW_MYST = re.compile(
    r"(?:```|:::) *\{"  # a directive
    r"|\{[a-z:]+\}`"  # a role
    r"|^[> ]*:[a-z-]+:"  # a directive's option
    r"|^\(\S+\)=$"  # a target
    r"|\$\$ *\(\S+\)",  # an equation's label
    re.MULTILINE,
)


def download(site, chapter, *, student):
    return site / "downloads" / file_name(chapter, student=student)


def cells(path, kind):
    notebook = nbformat.read(path, as_version=4)
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def run_download(path, reader, wheel, folder):
    """Install the extras that the notebook asks for, and run it in an empty folder."""
    note = cells(path, "markdown")[0]
    if extras := re.search(r'%pip install "[^"\[]*(\[.*\])', note):
        reader.install(f"{wheel}{extras[1]}")
    result = reader.nbval(Path(shutil.copy(path, folder)))
    assert result.returncode == 0, result.stdout
    assert [file.name for file in folder.iterdir()] == [path.name]


@pytest.mark.parametrize("student", [False, True], ids=["full", "student"])
def test_download_shows_no_raw_myst(site, chapter, student):
    text = "\n".join(cells(download(site, chapter, student=student), "markdown"))
    assert RAW_MYST.search(chapter.text)
    assert not RAW_MYST.findall(text)
    assert "%pip install" in text


def test_editions_differ_by_the_solutions(site, chapter):
    full, student = (download(site, chapter, student=flag) for flag in (False, True))
    solution = re.compile(r"\{solution-start\}.*?\{solution-end\}", re.DOTALL)
    all_code = chapter.text.count("{code-cell}")
    outside_solutions = solution.sub("", chapter.text).count("{code-cell}")
    blanks = [code for code in cells(student, "code") if code.startswith("# Your code")]
    assert len(cells(full, "code")) == all_code > outside_solutions
    assert len(cells(student, "code")) == outside_solutions + len(blanks)
    assert len(blanks) == len(solution.findall(chapter.text))
    assert "Solution to" not in "".join(cells(student, "markdown"))


def test_downloads_run_in_an_empty_folder(site, chapter, reader, wheel, tmp_path):
    full, student = (download(site, chapter, student=flag) for flag in (False, True))
    editions = [full]
    # Where the student's code is just the beginning of the full edition's, one run
    # tests both. The first chapter is run both ways even so, blank cells and all.
    code = [c for c in cells(student, "code") if not re.fullmatch("# Your code.*", c)]
    if code != cells(full, "code")[: len(code)] or chapter.number == 1:
        editions.append(student)
    for path in editions:
        (tmp_path / path.stem).mkdir()
        run_download(path, reader, wheel, tmp_path / path.stem)


@pytest.mark.parametrize("page", OTHER_PAGES, ids=lambda page: page.name)
def test_other_pages_run(page, reader, wheel, tmp_path):
    # These are not offered as downloads, and may read the files that lie beside them.
    folder = shutil.copytree(page.path.parent, tmp_path / "book")
    nbformat.write(page.notebook(), folder / f"{page.name}.ipynb")
    reader.install(f"{wheel}[sklearn,dask]")
    result = reader.nbval(folder / f"{page.name}.ipynb")
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("values", "static", "fails"),
    [([1, 2], "", False), ([0, 1], "", True), ([1, 0], "1", True)],
    ids=["sound", "live", "drawn in advance"],
)
def test_nbval_notices_an_explorer_that_raises(reader, tmp_path, values, static, fails):
    code = f"""
import matplotlib.pyplot as plt
from modalclust.explorers import Slider, explore

def draw(h):
    return plt.figure(figsize=(1, 1 / h))

explore(draw, alt="Nothing.", h=Slider("h", {values}))
"""
    path = tmp_path / "explorer.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(code)]), path)
    result = reader.nbval(path, MODALCLUST_STATIC=static)
    assert result.returncode == fails, result.stdout
    assert ("ZeroDivisionError" in result.stdout) == fails
