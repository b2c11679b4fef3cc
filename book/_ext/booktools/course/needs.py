"""Pick from a chapter's code just the statements that an exercise depends on."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

FUNCTIONS = (ast.FunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
CHANGING_METHODS = {"append", "extend", "insert", "update", "add", "pop", "sort"}


@dataclass(frozen=True)
class Statement:
    """One statement of a cell, with the global names that it touches."""

    source: str
    node: ast.stmt
    binds: frozenset[str]
    changes: frozenset[str]  # as in `table[key] = value` or `rows.append(row)`
    reads: frozenset[str]

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def is_function(self) -> bool:
        return isinstance(self.node, ast.FunctionDef)


def statements(*cells: str) -> list[Statement]:
    """Split cells into statements. Each imported name gets one to itself."""
    found = []
    for cell in cells:
        lines = cell.splitlines()
        for node in ast.parse(cell).body:
            if isinstance(node, ast.ImportFrom):
                singles = [ast.ImportFrom(node.module, [n], 0) for n in node.names]
                found += [_statement(ast.unparse(one), one) for one in singles]
            else:
                first = [*getattr(node, "decorator_list", []), node][0].lineno
                source = "\n".join(lines[first - 1 : node.end_lineno])
                found.append(_statement(source, node))
    return found


def names_read(code: Iterable[Statement]) -> set[str]:
    return {name for statement in code for name in statement.reads}


def needed(code: list[Statement], names: set[str]) -> list[Statement]:
    """Return the statements that give these names the values they have after `code`."""
    wanted, chosen = set(names), list[Statement]()
    for statement in reversed(code):
        if wanted & (statement.binds | statement.changes):
            chosen.insert(0, statement)
            wanted = (wanted - statement.binds) | statement.reads
    # A function looks its names up when it is called, which may be at the very end.
    late = names_read(statement for statement in chosen if statement.is_function)
    return chosen if late <= names else needed(code, names | late)


def as_cell(code: Iterable[Statement]) -> str:
    """Join statements, with a blank line on either side of a function."""
    text = "\n".join(f"\n{s.source}\n" if s.is_function else s.source for s in code)
    return text.replace("\n\n\n", "\n\n").strip()


def _statement(source: str, node: ast.stmt) -> Statement:
    binds, reads = set(_bound(node)), _free(node)
    if not isinstance(node, ast.Assign | ast.AugAssign):
        reads -= binds  # a loop's own variables, or a function that calls itself
    updated = [n.target for n in _same_scope(node) if isinstance(n, ast.AugAssign)]
    reads |= {target.id for target in updated if isinstance(target, ast.Name)}
    changes = frozenset(_changed(node))
    return Statement(source, node, frozenset(binds), changes, frozenset(reads))


def _same_scope(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    if not isinstance(node, (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)):
        for child in ast.iter_child_nodes(node):
            yield from _same_scope(child)


def _bound(node: ast.AST) -> Iterator[str]:
    for each in _same_scope(node):
        if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store):
            yield each.id
        elif isinstance(each, ast.FunctionDef | ast.ClassDef):
            yield each.name
        elif isinstance(each, ast.alias):
            yield each.asname or each.name.partition(".")[0]


def _changed(node: ast.AST) -> Iterator[str]:
    for each in _same_scope(node):
        if isinstance(each, ast.Subscript | ast.Attribute) and (
            isinstance(each.ctx, ast.Store)
            or getattr(each, "attr", "") in CHANGING_METHODS
        ):
            owner = each.value
            while isinstance(owner, ast.Subscript | ast.Attribute):
                owner = owner.value
            if isinstance(owner, ast.Name) and owner.id != "np":  # np.sort copies
                yield owner.id


def _free(node: ast.AST) -> set[str]:
    """Return the names that a node reads from outside itself."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    children = list(ast.iter_child_nodes(node))
    names = {name for child in children for name in _free(child)}
    if isinstance(node, (*FUNCTIONS, *COMPREHENSIONS)):
        names -= {name for child in children for name in _bound(child)}
    if isinstance(node, FUNCTIONS):
        names -= {a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg)}
        names |= _free(node.args)  # the defaults
    return names
