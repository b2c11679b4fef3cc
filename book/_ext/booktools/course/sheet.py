"""One week's exercises as an nbgrader notebook, with solutions and hidden tests."""

import re
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..citations import Citations
from ..exercises import Exercise
from ..labels import collect_labels
from ..markdown import Converter
from ..package import extras, wheel_name
from ..pages import read_config, read_pages
from ..syntax import DISPLAY_MATH, Block, split
from . import cells
from .needs import Statement, as_cell, statements
from .plan import Task, Week

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
USUAL_IMPORTS = """import matplotlib.pyplot as plt
import numpy as np
import modalclust as mc"""
OPENING = """# {week.title}

A sheet of {points:g} points, on the book *{book}*.

It needs Python 3.11 or later and the book's package, which came with it. Put that
file beside this one (on Colab, upload it), run `%pip install "./{wheel}{extras}"` once
in a new cell, and restart the kernel.

Replace each `raise NotImplementedError` with your code, and write in the cells that
ask for your answer. The check under a function stops with advice until the function is
right. To earn its points, the function must also pass a hidden test on other inputs.

You may add cells. Before you hand in, restart the kernel and run all the cells. Keep
the name `{week.name}.ipynb`."""
CITED = re.compile(r"\{(?:eq|prf:ref)\}`(?:[^`]*<)?([\w-]+)")
NOT_FOR_THE_MARKER = {"remove-cell", "exercise-solution"}


class Sheets:
    """Makes the sheets of the book whose _toc.yml is in `root`."""

    def __init__(self, root: Path) -> None:
        self._root, self._config, pages = root, read_config(root), read_pages(root)
        citations = Citations(root / self._config["bibtex_bibfiles"][0])
        self._converter = Converter(collect_labels(pages), citations)
        self._results = dict(pair for page in pages for pair in _results(page.text))

    def notebook(self, week: Week) -> NotebookNode:
        coding = [task.exercise for task in week.tasks if task.code is not None]
        set_ups = {exercise.label: cells.set_up(exercise) for exercise in coding}
        code = statements(USUAL_IMPORTS) + [s for c in set_ups.values() for s in c]
        imports = sorted({s.source for s in code if s.is_import}, key=_import_order)
        sheet = [_cell("code", "\n".join(imports), "imports")]
        for task in week.tasks:
            sheet += self._cells(task, set_ups.get(task.exercise.label, []))
        opening = OPENING.format(
            week=week,
            points=sum(task.points for task in week.tasks),
            book=self._config["title"],
            wheel=wheel_name(self._root),
            extras=extras("\n".join(c.source for c in sheet if c.cell_type == "code")),
        )
        sheet.insert(0, _cell("markdown", opening, "opening"))
        for position, cell in enumerate(sheet):
            cell.id = f"cell-{position}"  # the same source gives the same file
        notebook: NotebookNode = new_notebook(
            cells=sheet, metadata={"kernelspec": KERNEL}
        )
        return notebook

    def _cells(self, task: Task, set_up: list[Statement]) -> Iterator[NotebookNode]:
        exercise, label = task.exercise, task.exercise.label
        title = str(self._converter.label(label))
        yield _cell("markdown", self._question(task), label)
        if task.code is not None:
            if code := as_cell(s for s in set_up if not s.is_import):
                yield _cell("code", f"# From the chapter\n{code}", f"{label}-set-up")
            yield _cell("code", cells.answer(exercise), f"{label}-code", answer=True)
            code = cells.test(exercise, title)
            test = _cell("code", code, f"{label}-test", task.code)
            test.metadata.update(jupyter={"source_hidden": True}, cellView="form")
            yield test
            yield new_code_cell("# Room to try your function out")
        if task.written is not None:
            text = self._model_answer(exercise)
            yield _cell("markdown", text, f"{label}-written", task.written, answer=True)

    def _question(self, task: Task) -> str:
        """Return the exercise with its points, its hint and the results it cites."""
        box, hint = task.exercise.box, task.exercise.hint
        text = box.source + (f"\n\n{hint.source}" if hint else "")
        cited = dict.fromkeys(CITED.findall(text))
        if results := [self._results[key] for key in cited if key in self._results]:
            text += "\n\n".join(["\n\nFrom the book:", *results])
        heading, _, body = self._converter.convert(text).partition("\n")
        parts = {"the code": task.code, "the written answer": task.written}
        points = ", ".join(f"{n:g} for {part}" for part, n in parts.items() if n)
        return f"{heading[1:]}\n\n*Points: {points or 'none'}.*\n{body}"

    def _model_answer(self, exercise: Exercise) -> str:
        """Return the book's solution, for whoever marks. Its code is only shown."""
        text = ""
        for part in exercise.solution:
            if isinstance(part, str) or part.name != "code-cell":
                text += part if isinstance(part, str) else part.source
            elif NOT_FOR_THE_MARKER.isdisjoint(part.options.get("tags", [])):
                text += f"```python\n{part.body}\n```"
        return self._converter.convert(text) or "See the code above."


def _results(text: str) -> Iterator[tuple[str, str]]:
    """Yield the label and the source of each numbered formula, theorem and the like."""
    for formula in DISPLAY_MATH.finditer(text):
        if formula["label"]:
            yield formula["label"], formula[0]
    for part in split(text):
        if isinstance(part, Block) and part.name.startswith("prf:"):
            yield part.options.get("label", ""), part.source


def _import_order(line: str) -> tuple[bool, bool, str]:
    return "modalclust" in line, line.startswith("from"), line


def _cell(
    kind: str, source: str, name: str, points: float | None = None, answer: bool = False
) -> NotebookNode:
    """Make a cell that nbgrader knows. All but a student's answers are locked."""
    facts = {"grade_id": name, "solution": answer, "locked": not answer}
    facts |= {"grade": points is not None, "task": False, "schema_version": 3}
    if points is not None:
        facts["points"] = points
    make = new_code_cell if kind == "code" else new_markdown_cell
    cell: NotebookNode = make(source, metadata={"nbgrader": facts})
    return cell
