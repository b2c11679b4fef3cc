"""Every page runs under nbval on the newest packages, and nbval notices a fault."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from booktools.editions import file_name
from booktools.pages import read_chapters, read_pages

ROOT = Path(__file__).parents[2]
OTHER_PAGES = [p for p in read_pages(ROOT) if not p.number and p.is_executable]


def download(site, chapter, *, student):
    return site / "downloads" / file_name(chapter, student=student)


def cells(path, kind):
    notebook = nbformat.read(path, as_version=4)
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def one_cell(folder, code):
    nbformat.write(new_notebook(cells=[new_code_cell(code)]), folder / "cell.ipynb")
    return folder / "cell.ipynb"


def test_editions_differ_by_the_solutions(site, chapter):
    full, student = (download(site, chapter, student=flag) for flag in (False, True))
    solution = re.compile(r"\{solution-start\}.*?\{solution-end\}", re.DOTALL)
    hidden = chapter.text.count("exercise-hidden")
    all_code = chapter.text.count("{code-cell}") - hidden
    outside_solutions = solution.sub("", chapter.text).count("{code-cell}") - hidden
    own = [
        [code for code in cells(path, "code") if "%pip install" not in code]
        for path in (full, student)
    ]
    assert [len(code) for code in own] == [all_code, outside_solutions]
    assert all_code > outside_solutions
    assert "Solution to" not in "".join(cells(student, "markdown"))


@pytest.mark.long
def test_download_runs_in_an_empty_folder(site, chapter, newest, tmp_path):
    path = Path(shutil.copy(download(site, chapter, student=False), tmp_path))
    result = newest.nbval(path)
    assert result.returncode == 0, result.stdout
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.long
@pytest.mark.parametrize("page", OTHER_PAGES, ids=lambda page: page.name)
def test_other_pages_run(page, newest, tmp_path):
    # These are not offered as downloads, and may read the files that lie beside them.
    folder = shutil.copytree(page.path.parent, tmp_path / "book")
    nbformat.write(page.notebook(), folder / f"{page.name}.ipynb")
    result = newest.nbval(folder / f"{page.name}.ipynb")
    assert result.returncode == 0, result.stdout


def test_wrong_constant_in_psi_fails_a_chapter(site, newest, tmp_path):
    library = shutil.copytree(ROOT / "lib/modalclust", tmp_path / "lib/modalclust")
    module = library / "_theory/folded_normal.py"
    source = module.read_text("utf-8")
    assert "np.sqrt(2 / np.pi)" in source
    module.write_text(source.replace("(2 / np.pi)", "(2.001 / np.pi)"), "utf-8")

    (chapter,) = [page for page in read_chapters(ROOT) if "folded-normal" in page.name]
    path = Path(shutil.copy(download(site, chapter, student=False), tmp_path))
    result = newest.nbval(path, PYTHONPATH=str(library.parent))
    assert result.returncode == 1, result.stdout
    assert "AssertionError" in result.stdout


def test_false_claim_fails_nbval_and_only_prints_for_a_reader(newest, tmp_path):
    code = (
        "from modalclust.teaching import claim\nclaim(1 > 2, 'one is large')\nprint(3)"
    )
    path = one_cell(tmp_path, code)
    result = newest.nbval(path)
    assert result.returncode == 1
    assert "The text says, wrongly: “one is large”" in result.stdout

    (cell,) = newest.run_all(nbformat.read(path, as_version=4), tmp_path).cells
    printed = "".join(output.text for output in cell.outputs)
    assert printed.endswith("no longer holds: “one is large”\n3\n")


@pytest.mark.parametrize(
    ("values", "static", "fails"),
    [([1, 2], "", False), ([0, 1], "", True), ([1, 0], "1", True)],
    ids=["sound", "live", "drawn in advance"],
)
def test_nbval_notices_an_explorer_that_raises(newest, tmp_path, values, static, fails):
    code = f"""
import matplotlib.pyplot as plt
from modalclust.explorers import Slider, explore

def draw(h):
    return plt.figure(figsize=(1, 1 / h))

explore(draw, alt="Nothing.", h=Slider("h", {values}))
"""
    result = newest.nbval(one_cell(tmp_path, code), MODALCLUST_STATIC=static)
    assert result.returncode == fails, result.stdout
    assert ("ZeroDivisionError" in result.stdout) == fails
