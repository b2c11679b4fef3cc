"""The three code cells of an exercise on a sheet: set-up, answer and test."""

import ast
import builtins
import re
import textwrap

from ..exercises import Exercise
from ..syntax import Block
from .needs import Statement, as_cell, names_read, needed, statements

CHECKING = {"checker", "expect"}
# In a chapter a check prints its verdict. nbgrader needs it to raise.
EXPECT = 'def expect(holds, advice):\n    assert holds, f"Not yet. {advice}"'


def set_up(exercise: Exercise) -> list[Statement]:
    """Return the chapter's code that a student needs, or that the text names."""
    chapter = statements(*exercise.earlier_code)
    tools = {n for s in chapter if s.is_import or s.is_function for n in s.binds}
    hint = exercise.hint.body if exercise.hint else ""
    # A word in `f(x, y)` seldom means the chapter's variable, but a bare `x` does.
    named = _quoted(exercise.box.body + hint) & tools
    named |= set(re.findall(r"(?<!})`(\w+)`", exercise.box.body))
    own = statements(answer(exercise))
    nodes = [node for statement in own for node in ast.walk(statement.node)]
    named -= {node.arg for node in nodes if isinstance(node, ast.arg)}
    defined = {name for s in own if s.is_function or s.is_import for name in s.binds}
    return needed(chapter, (names_read(own) | named) - defined - CHECKING)


def answer(exercise: Exercise) -> str:
    """Return the starter, with the solution where nbgrader will leave a gap."""
    solution = [
        statement
        for part in exercise.solution
        if isinstance(part, Block) and part.name == "code-cell"
        for statement in statements(part.body)
    ]
    last = statements(exercise.code["solution"])[-1].source
    solution = solution[: [statement.source for statement in solution].index(last)]
    starter = statements(_starter(exercise))
    given = {name for statement in starter for name in statement.binds}
    filled = []
    for statement in starter:
        source = statement.source
        if gap := re.search(r"^( +)raise NotImplementedError.*", source, re.MULTILINE):
            own = [each for each in solution if each.binds == statement.binds]
            if not own:
                raise ValueError(f"{exercise.label}: its solution lacks a function")
            others = [each for each in solution if not each.binds & given]
            body = [as_cell(needed(others, set(own[-1].reads))), _body(own[-1])]
            lines = ["### BEGIN SOLUTION", *filter(None, body), "### END SOLUTION"]
            source = source.replace(gap[0], textwrap.indent("\n".join(lines), gap[1]))
        filled.append(source)
    return "\n\n".join(filled)


def test(exercise: Exercise, title: str) -> str:
    """Return the check and the hidden test, in a function that holds all they need.

    So no name that a student has defined, by design or by accident, can reach them.
    """
    call = statements(exercise.code["starter"])[-1].source
    shape = re.fullmatch(r"check_(\w+)\(([\w\s,]+)\)", call)
    if not shape:
        raise ValueError(f"{exercise.label}: its starter must end in check_NAME(...)")
    name, arguments = shape.groups()
    cells = [exercise.code["check"], exercise.code.get("hidden", "")]
    code = statements(*exercise.earlier_code, *cells)
    code = [statement for statement in code if not statement.binds & CHECKING]
    visible = needed(code, {f"check_{name}"})
    hidden = [s for s in needed(code, {f"hidden_{name}"}) if s not in visible]
    read = names_read(visible + hidden)
    plain = ", ".join(sorted(read & set(dir(builtins)) | {"print"}))
    body = [
        _hide(f"from builtins import {plain}"),
        EXPECT + "\n",
        as_cell(visible) + "\n",
        f"check_{name}(*answers)",
        _hide(f"{as_cell(hidden)}\n\nhidden_{name}(*answers)" if hidden else ""),
        'print("Passed.")',
    ]
    inside = textwrap.indent("\n".join(body).replace("@checker\n", ""), "    ")
    return (
        f"# @title Check of {title}: run this cell, no need to read it\n"
        f"def _check(*answers):\n{inside}\n\n\n_check({arguments})"
    )


def _starter(exercise: Exercise) -> str:
    """Return the starter without its last statement, which calls the check."""
    last = statements(exercise.code["starter"])[-1].source
    return exercise.code["starter"].removesuffix(last).strip()


def _body(function: Statement) -> str:
    """Return what follows a function's signature and docstring, with its comments."""
    node = ast.parse(function.source).body[0]
    assert isinstance(node, ast.FunctionDef)
    lines = function.source.splitlines()
    start = node.body[0].lineno - 1
    if ast.get_docstring(node):
        start = node.body[0].end_lineno or start
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    return textwrap.dedent("\n".join(lines[start:]))


def _quoted(text: str) -> set[str]:
    """Return the names in the text's `code`, but for attributes."""
    code = " ".join(re.findall(r"`([^`]+)`", re.sub(r"\{[a-z:]+\}`[^`]+`", "", text)))
    return set(re.findall(r"(?<![\w.\"])[A-Za-z_]\w*", code))


def _hide(code: str) -> str:
    return f"### BEGIN HIDDEN TESTS\n{code}\n### END HIDDEN TESTS"
