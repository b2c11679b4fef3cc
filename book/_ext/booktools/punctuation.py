"""Keep a comma or a full stop on the same line as the formula before it."""

import re

from docutils import nodes
from sphinx.application import Sphinx

CLOSING = re.compile(r"[.,;:?!)’”]+")


def attach_to_formulas(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    # A browser treats a formula like an image, and may break the line after it.
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := CLOSING.match(after)):
            place = parent.index(formula)
            unbroken = nodes.inline("", "", formula.deepcopy(), classes=["unbroken"])
            unbroken += nodes.Text(marks[0])
            parent[place : place + 2] = [unbroken, nodes.Text(after[marks.end() :])]
