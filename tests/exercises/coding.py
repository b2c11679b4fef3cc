"""Find the coding exercises, and run just enough of a chapter to define its checks."""

import ast
import re
import symtable
from dataclasses import dataclass, field

from booktools.pages import read_chapters
from booktools.syntax import Block, split

DEFINITIONS = (ast.FunctionDef, ast.ClassDef)


@dataclass
class Exercise:
    """The names of an exercise's checks, and the chapter's code as far as the last."""

    chapter: str
    checks: list = field(default_factory=list)
    cells: list = field(default_factory=list)


def read_exercises(root):
    """Return the exercises that have a check or a starter, by label."""
    exercises = {}
    for page in read_chapters(root):
        cells, label, in_solution = [], None, False
        for block in split(page.text):
            if not isinstance(block, Block):
                continue
            if block.name in ("exercise", "exercise-start"):
                label = block.options["label"]
            elif block.name in ("solution-start", "solution-end"):
                in_solution = block.name == "solution-start"
            elif block.name == "code-cell" and not in_solution:
                cells.append(block.body)
                if "exercise-" in str(block.options.get("tags")):
                    exercise = exercises.setdefault(label, Exercise(page.name[:2]))
                    exercise.cells = cells.copy()
                    exercise.checks += re.findall(
                        r"^@checker.*\ndef ((?:check|hidden)_\w+)", block.body, re.M
                    )
    for label, exercise in exercises.items():
        assert exercise.checks, f"{label} has no check."
    return exercises


def run_needed(cells, names):
    """Run the statements that these names depend on, and return their namespace."""
    statements = [each for cell in cells for each in ast.parse(cell).body]
    wanted = set(names)
    while True:
        needed = _statements_behind(statements, wanted)
        # A function looks its names up when it is called, after the last cell.
        functions = [each for each in needed if isinstance(each, DEFINITIONS)]
        late = set().union(*map(_reads, functions))
        if late <= wanted:
            break
        wanted |= late
    namespace = {"__name__": "chapter"}
    exec(compile(ast.Module(needed, []), "<chapter>", "exec"), namespace)
    return namespace


def _statements_behind(statements, names):
    wanted, needed = set(names), []
    for statement in reversed(statements):
        if wanted & (_binds(statement) | _alters(statement)):
            needed.insert(0, statement)
            if not isinstance(statement, ast.If | ast.Try):  # these may bind nothing
                wanted -= _binds(statement)
            wanted |= _reads(statement)
    return needed


def _binds(statement):
    symbols = _table(statement).get_symbols()
    return {each.get_name() for each in symbols if each.is_local()}


def _reads(statement):
    def inside(table):
        found = {each.get_name() for each in table.get_symbols() if each.is_global()}
        return found.union(*map(inside, table.get_children()))

    table = _table(statement)
    found = {each.get_name() for each in table.get_symbols() if each.is_referenced()}
    if isinstance(statement, ast.For):  # a loop sets its own variables
        found -= _binds(ast.Assign([statement.target], ast.Constant(0), lineno=1))
    if isinstance(statement, ast.AugAssign):
        found |= _binds(statement)
    return found.union(*map(inside, table.get_children()))


def _alters(statement):
    """Return the names changed in place, as by rows[0] = 1 or rows.append(1)."""
    found = set()
    for node in [] if isinstance(statement, DEFINITIONS) else ast.walk(statement):
        match node:
            case ast.Subscript(value=ast.Name(name), ctx=ast.Store()):
                found.add(name)
            case ast.Attribute(ast.Name(name), "append" | "extend" | "update" | "add"):
                found.add(name)
    return found


def _table(statement):
    if not hasattr(statement, "table"):
        statement.table = symtable.symtable(ast.unparse(statement), "<cell>", "exec")
    return statement.table
