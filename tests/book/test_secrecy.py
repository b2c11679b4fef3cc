"""Nothing that a student is given holds the solution of any exercise.

A copy is recognised by its runs of words, or of code with the variables' names erased,
so it need not be exact.
"""

import ast
import json
import keyword
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from functools import cache
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from booktools.course.plan import all_exercises, read_plan
from booktools.course.sheet import Sheets
from booktools.editions import Editions
from booktools.exercises import without_solutions
from booktools.pages import read_chapters

ROOT = Path(__file__).parents[2]
EXERCISES = all_exercises(ROOT)
RUN = 8  # tokens
SHARE = 0.6  # of a solution's runs, found within one cell or page
TOKEN = re.compile(r"\.\w+|\w+\(?|[^\w\s]")
ROLE = re.compile(r"\{[a-z:]+\}`[^`]+`")


def runs(tokens, length=RUN):
    return set(zip(*(tokens[start:] for start in range(length)), strict=False))


def code_runs(text):
    def erase(token):
        return "_" if token.isidentifier() and not keyword.iskeyword(token) else token

    return runs([erase(token) for token in TOKEN.findall(text.replace("'", '"'))])


def word_runs(text):
    return runs(re.findall(r"[a-z]+|\d+", ROLE.sub(" ", text).lower()), length=5)


@cache
def fingerprints():
    """Return the runs of each solution's functions and of its prose."""
    found = []
    for label, exercise in EXERCISES.items():
        prose = " ".join(part for part in exercise.solution if isinstance(part, str))
        found.append((label, word_runs(prose)))
        for kind in ("solution", "hidden"):
            code = exercise.code.get(kind, "")
            functions = [n for n in ast.parse(code).body if hasattr(n, "body")]
            lines = [ast.get_source_segment(code, s) for f in functions for s in f.body]
            marks = code_runs("\n".join(lines))
            if kind == "hidden":  # it is meant to be like the check in all but inputs
                marks -= code_runs(exercise.code.get("check", ""))
            found.append((f"{label} ({kind})", marks))
    return [(label, marks) for label, marks in found if len(marks) >= 10]


def solutions_in(text):
    present = code_runs(text) | word_runs(text)
    return {
        label
        for label, marks in fingerprints()
        if len(marks & present) >= SHARE * len(marks)
    }


def solutions_in_cells(cells):
    return {(label, cell[:60]) for cell in cells for label in solutions_in(cell)}


def test_a_solution_is_recognised_even_when_renamed(chapter):
    found = {label for label, _ in solutions_in_cells([chapter.text])}
    own = [each for each in EXERCISES.values() if each.box.source in chapter.text]
    assert {label.split()[0] for label in found} >= {each.label for each in own}
    for exercise in own:
        if (label := f"{exercise.label} (solution)") in found:
            code = exercise.code["solution"]
            first_argument = re.search(r"def \w+\((\w*)", code)[1] or "nothing"
            renamed = re.sub(rf"(?<!\.)\b{first_argument}\b(?!\()", "other", code)
            assert label in solutions_in(renamed)


def test_student_notebook_holds_no_solution(chapter):
    notebook = Editions(ROOT).notebook(chapter, student=True)
    assert solutions_in_cells(cell.source for cell in notebook.cells) == set()


def test_all_code_among_the_exercises_has_a_role(chapter):
    """A loose cell there would check a solution's numbers in the students' sight."""
    exercises = without_solutions(chapter.text).partition("```{exercise}")[2]
    assert exercises.count("{code-cell}") == exercises.count("[exercise-")


def test_sheets_hold_no_solution_outside_what_nbgrader_removes():
    removed = re.compile(r"### BEGIN.*?### END", re.DOTALL)
    sheets = Sheets(ROOT)
    cells = [
        removed.sub("", cell.source)
        for week in read_plan(ROOT)
        for cell in sheets.notebook(week).cells
        if not cell.metadata.get("nbgrader", {}).get("grade_id", "").endswith("written")
    ]
    assert solutions_in_cells(cells) == set()


def passages(name, content):
    """Yield the stretches of a file within which to look: cells, sections or blocks."""
    text = content.decode("utf-8", errors="ignore")
    if name.endswith(".ipynb"):
        yield from ("".join(cell["source"]) for cell in json.loads(text)["cells"])
    elif name.endswith(".html"):
        page = BeautifulSoup(text, "html.parser")
        for part in page.select("section:not(:has(section)), div.solution"):
            yield from part.get_text().split("\n\n\ndef ")
    elif name.endswith((".py", ".md", ".txt", "METADATA", "PKG-INFO")):
        yield from text.split("\n\n\n")


def solutions_in_files(files):
    return {
        (name, label)
        for name, content in files
        for label, _ in solutions_in_cells(passages(name, content))
    }


def test_package_holds_no_solution(wheel, tmp_path):
    for name in ["lib", "book", "tests"]:
        litter = shutil.ignore_patterns("course", "*.egg-info", "*.zip", "__pycache__")
        shutil.copytree(ROOT / name, tmp_path / name, ignore=litter)
    for name in ["pyproject.toml", "README.md", "LICENSE"]:
        shutil.copy(ROOT / name, tmp_path)
    command = [sys.executable, "-m", "build", "--sdist", "--no-isolation", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    with tarfile.open(*tmp_path.glob("dist/*.tar.gz")) as sdist:
        files = [(m.name, sdist.extractfile(m).read()) for m in sdist if m.isfile()]
    with zipfile.ZipFile(wheel) as archive:
        files += [(name, archive.read(name)) for name in archive.namelist()]
    assert solutions_in_files(files) == set()


@pytest.mark.long
def test_one_switch_leaves_no_solution_on_the_site(site, tmp_path):
    # Over a finished build, whose outputs are reused and whose files must not linger.
    shutil.copytree(site.parent, tmp_path / "_build")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", ROOT, "-W"]
    switch = os.environ | {"BOOK_SOLUTIONS": "no", "BOOK_DRAFT": "1"}
    subprocess.run([*command, "--path-output", tmp_path], env=switch, check=True)
    bare = tmp_path / "_build/html"

    def names(folder):
        paths = (path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix() for path in paths}

    ours = [name for name in names(bare) if not name.startswith(("_static", "source/"))]
    assert solutions_in_files((n, (bare / n).read_bytes()) for n in ours) == set()
    assert not any("Solution to" in (bare / n).read_text("latin-1") for n in ours)
    gone = names(site) - names(bare)
    assert any(name.startswith("_images/") for name in gone)
    for chapter in read_chapters(ROOT):
        assert {f"downloads/{chapter.name}.ipynb{js}" for js in ("", ".js")} <= gone
        page = f"{chapter.docname}.html"
        full, cut = (
            BeautifulSoup((s / page).read_bytes(), "html.parser") for s in (site, bare)
        )
        assert solutions_in_files([(page, (site / page).read_bytes())])
        for solution in full.select("div.solution"):
            solution.extract()
        for kind in ("div.exercise", "div.hint", ".cell_output", "img"):
            assert len(cut.select(kind)) == len(full.select(kind)), (page, kind)
        assert all(
            (bare / "book" / a["href"]).exists() for a in cut.select("[download]")
        )

    def indexed(folder):
        index = (folder / "searchindex.js").read_text("utf-8")
        return set(json.loads(index.removeprefix("Search.setIndex(")[:-1])["terms"])

    # The index holds stems, so look at the words that are their own.
    public = " ".join(
        without_solutions(p.read_text("utf-8")) for p in ROOT.glob("book/*.md")
    )
    public += " ".join(path.read_text("utf-8") for path in ROOT.glob("lib/**/*.py"))
    everything = " ".join(chapter.text for chapter in read_chapters(ROOT)).lower()
    public = public.lower()
    secret = {
        w for w in set(re.findall(r"[a-z]{6,}", everything)) if w[:-1] not in public
    }
    assert secret & indexed(site)
    assert secret & indexed(bare) == set()
