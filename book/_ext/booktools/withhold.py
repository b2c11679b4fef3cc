"""Build the web book without its solutions: `make book SOLUTIONS=no`.

They are cut from each page before Sphinx reads it, so no page, picture or index can
hold them. The pages still run whole, and so the solutions are still checked.
"""

import shutil
from pathlib import Path

from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config

from .exercises import without_solutions
from .pages import shows_solutions


def forget_earlier_build(app: Sphinx, config: Config) -> None:
    """Sphinx never deletes a file, and a solution's figure would stay on the site."""
    if not shows_solutions():
        for folder in (Path(app.outdir), Path(app.doctreedir)):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)


def cut_from_source(app: Sphinx, docname: str, source: list[str]) -> None:
    if not shows_solutions():
        source[0] = without_solutions(source[0])


def cut_from_outputs(page: NotebookNode, executed: NotebookNode) -> NotebookNode:
    """Return the code cells of an executed page that lie outside its solutions."""
    outputs = (cell for cell in executed.cells if cell.cell_type == "code")
    kept, in_solution = [], False
    for cell in page.cells:
        if cell.cell_type == "code":
            done = next(outputs)
            kept += [] if in_solution else [done]
        elif "{solution-" in cell.source:
            in_solution = cell.source.rpartition("{solution-")[2].startswith("start")
    return NotebookNode({**executed, "cells": kept})
