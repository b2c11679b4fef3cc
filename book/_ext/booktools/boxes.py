"""How exercises, solutions and optional sections look on the web."""

import re

from docutils import nodes
from sphinx.application import Sphinx

from .reading import OPTIONAL

DIFFICULTY = {"★": "easy", "★★": "moderate", "★★★": "hard"}
STARTER_NOTE = "Start from this cell in the student notebook, which checks your answer."
MARKED = re.compile(r"(★{1,3}) ")


def tidy(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for title in list(doctree.findall(nodes.title)):
        box: list[str] = title.parent.get("classes", [])
        if "solution" in box:
            # As a link back to the exercise, it would take the click that unfolds it.
            title[:] = [nodes.Text(title.astext().partition(" (")[0])]
        elif "exercise" in box:
            _explain_mark(title)
        elif title.astext().endswith(OPTIONAL):
            title[-1] = nodes.Text(title[-1].astext().removesuffix(OPTIONAL))
            title += nodes.inline(text=OPTIONAL, classes=["optional-mark"])
            box.append("optional-section")
    for cell in list(doctree.findall(nodes.container)):
        if "tag_exercise-starter" in cell["classes"]:
            note = nodes.paragraph(text=STARTER_NOTE, classes=["starter-note"])
            cell.parent.insert(cell.parent.index(cell), note)


def _explain_mark(title: nodes.title) -> None:
    for place, text in enumerate(title.children):
        if isinstance(text, nodes.Text) and (mark := MARKED.match(text)):
            name = f"Difficulty: {DIFFICULTY[mark[1]]}"
            stars = (
                f'<span class="difficulty" role="img" aria-label="{name}" '
                f'title="{name}">{mark[1]}</span>'
            )
            title[place] = nodes.Text(text[mark.end() :])
            title += nodes.raw("", f" {stars}", format="html")
            return
