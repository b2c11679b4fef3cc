"""What every page's source must keep to. These tests need no build and run no cell."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from booktools.boxes import MARKED
from booktools.editions import Editions
from booktools.exercises import read_exercises
from booktools.reading import OPTIONAL, measure, stated_minutes
from booktools.syntax import Block, split

ROOT = Path(__file__).parents[2]
RAW_MYST = re.compile(
    r"(?:```|:::) *\{"  # a directive
    r"|\{[a-z:]+\}`"  # a role
    r"|^[> ]*:[a-z-]+:"  # a directive's option
    r"|^\(\S+\)=$"  # a target
    r"|\$\$ *\(\S+\)",  # an equation's label
    re.MULTILINE,
)
PEN_AND_PAPER = "exercise hint solution-start solution-end"
CODING = (
    "exercise hint exercise-check exercise-hidden exercise-starter "
    "solution-start exercise-solution solution-end"
)


@pytest.fixture(scope="module")
def editions():
    return Editions(ROOT)


def blocks(page):
    return [part for part in split(page.text) if isinstance(part, Block)]


def cells(page):
    """Return the tags and the syntax tree of each code cell."""
    found = [block for block in blocks(page) if block.name == "code-cell"]
    return [(cell.options.get("tags", []), ast.parse(cell.body)) for cell in found]


def is_claim(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "claim"


def prose(page):
    """Return what a reader reads: all but the code, with the figures' captions."""
    text = page.text
    for block in blocks(page):
        if block.name == "code-cell":
            figure = block.options.get("mystnb", {}).get("figure", {})
            text = text.replace(block.source, figure.get("caption", ""))
    return text


def words(text):
    return " ".join(text.replace("*", "").split())


def exercises(chapter):
    """Return each exercise with the names of its parts, in order."""
    found = []
    for block in blocks(chapter):
        if block.name == "exercise":
            found.append((block, []))
        names = [block.name, *block.options.get("tags", [])]
        if found:
            found[-1][1].extend(name for name in names if name in CODING.split())
    return found


def test_claims_quote_the_page(book_page):
    text, strays = words(prose(book_page)), []
    for _, tree in cells(book_page):
        for call in filter(is_claim, ast.walk(tree)):
            quote = [*call.args, *(keyword.value for keyword in call.keywords)][-1]
            if not (isinstance(quote, ast.Constant) and words(quote.value) in text):
                strays.append(ast.unparse(quote))
    assert not strays, "\n".join(["not words of the page:", *strays])


def test_asserts_have_messages(book_page):
    nodes = [node for _, tree in cells(book_page) for node in ast.walk(tree)]
    bare = [ast.unparse(n) for n in nodes if isinstance(n, ast.Assert) and not n.msg]
    assert not bare, "\n".join(["no message:", *bare])


def test_no_visible_cell_ends_in_a_check(book_page):
    checks = []
    for tags, tree in cells(book_page):
        last = tree
        while isinstance(last, ast.Module | ast.For | ast.If | ast.With) and last.body:
            last = last.body[-1]
        is_check = isinstance(last, ast.Assert) or is_claim(getattr(last, "value", 0))
        if is_check and "remove-cell" not in tags:
            checks.append(ast.unparse(last))
    assert not checks, "\n".join(["ends a visible cell:", *checks])


def test_no_solution_shows_a_check_on_the_text(chapter):
    shown = [
        ast.parse(part.body)
        for exercise in read_exercises(chapter.text)
        for part in exercise.solution
        if isinstance(part, Block) and part.name == "code-cell"
        if "remove-cell" not in part.options.get("tags", [])
    ]
    nodes = [node for tree in shown for node in ast.walk(tree)]
    checks = [node for node in nodes if is_claim(node) or isinstance(node, ast.Assert)]
    assert [ast.unparse(check) for check in checks] == []


def test_one_visible_cell_sets_the_example(chapter):
    marked = [(tags, tree) for tags, tree in cells(chapter) if "parameters" in tags]
    assert len(marked) == 1, "exactly one cell is tagged `parameters`"
    tags, tree = marked[0]
    assert not {"remove-cell", "remove-input", "hide-input"} & set(tags)
    lines = {ast.unparse(line).partition(" = ")[0]: line for line in tree.body}
    settings = [lines[name] for name in ["model", "n", "seed"] if name in lines]
    assert settings, "the cell sets none of model, n and seed"
    assert all(line.lineno == line.end_lineno for line in settings)


def test_opening_box_links_to_the_code(chapter):
    (box,) = [block for block in blocks(chapter) if block.argument == "In this chapter"]
    assert "{source}`" in box.body.partition("**The code**")[2]


def test_stated_reading_time_agrees_with_the_count(chapter):
    counted = [measure(chapter).minutes]
    if f"{OPTIONAL}\n" in chapter.text:
        counted.append(measure(chapter, optional=False).minutes)
    assert stated_minutes(chapter) == pytest.approx(counted, rel=0.2, abs=2.5)


def test_source_links_exist(book_page):
    targets = re.findall(r"\{source\}`(?:[^`<]*<)?([^`>]+)>?`", book_page.text)
    assert [t for t in targets if not (ROOT / "lib/modalclust" / t).exists()] == []


def test_exercises_have_a_mark_a_hint_and_a_solution(chapter):
    found = exercises(chapter)
    assert len(found) >= 3
    for exercise, parts in found:
        assert MARKED.match(exercise.argument), f"no difficulty: {exercise.argument}"
        assert " ".join(parts) in (PEN_AND_PAPER, CODING), exercise.argument
    assert sum("exercise-starter" in parts for _, parts in found) >= 2
    for block in blocks(chapter):
        if block.name in ("hint", "solution-start"):
            assert block.options.get("class") == "dropdown", block.source
        if {"exercise-check", "exercise-hidden"} & set(block.options.get("tags", [])):
            assert "remove-cell" in block.options["tags"], block.source


@pytest.mark.parametrize("student", [False, True], ids=["full", "student"])
def test_notebook_shows_no_raw_myst(editions, chapter, student):
    notebook = editions.notebook(chapter, student=student)
    text = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
    assert RAW_MYST.search(chapter.text)
    assert not RAW_MYST.findall(text)
    assert "%pip install" in text


def undefined_names(notebook):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--quiet"]
    command += ["--select=F821", "--output-format=concise", "--stdin-filename=a.ipynb"]
    text = nbformat.writes(notebook)
    result = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    assert not result.stderr
    return set(re.findall(r"Undefined name `(\w+)`", result.stdout))


def test_student_edition_needs_nothing_from_a_solution(editions, chapter):
    assert undefined_names(editions.notebook(chapter, student=True)) == set()


def test_web_page_needs_nothing_hidden_but_the_exercises_checks(chapter):
    notebook, checkers = chapter.notebook(), set()
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "exercise-check" in tags:
            checkers |= set(re.findall(r"@checker\ndef (\w+)", cell.source))
        if "remove-cell" in tags:
            cell.source = ""
    assert undefined_names(notebook) <= checkers
