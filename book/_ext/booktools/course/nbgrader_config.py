"""Settings for nbgrader. `make course` copies them to a course's folder only once."""

import os
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors
from traitlets.config import get_config

ROOT = Path(__file__).resolve().parent


class RestoreSheet(preprocessors.NbGraderPreprocessor):
    """Put back the cells that a student deleted, and the marks on those that remain.

    nbgrader's own `add_missing_cells` fails if a whole exercise has been deleted.
    """

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        names = resources["nbgrader"]
        path = ROOT / "release" / names["assignment"] / f"{names['notebook']}.ipynb"
        released = nbformat.read(path, as_version=4).cells
        handed_in = {self._name(cell): cell for cell in nb.cells}
        for cell in nb.cells:
            cell.metadata = {}  # a test tagged `skip-execution` would earn its points
        place = 0
        for cell in filter(self._name, released):
            cell.id = f"restored-{cell.id}"
            if own := handed_in.get(self._name(cell)):
                own.metadata = cell.metadata
                place = 1 + [each is own for each in nb.cells].index(True)
            elif self._name(cell).endswith("-test"):
                nb.cells.append(cell)  # after the answer, wherever that now stands
            else:
                nb.cells.insert(place, cell)
                place += 1
        return nb, resources

    @staticmethod
    def _name(cell: NotebookNode) -> str:
        return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


c = get_config()
c.CourseDirectory.course_id = "modal-clustering"
c.CourseDirectory.root = str(ROOT)
c.ClearSolutions.code_stub = {"python": "raise NotImplementedError"}
c.ClearSolutions.text_stub = "*Your answer:*"
c.Execute.timeout = 60  # seconds for each cell
c.Autograde.sanitize_preprocessors = [
    RestoreSheet,
    preprocessors.ClearOutput,
    preprocessors.OverwriteKernelspec,
    preprocessors.OverwriteCells,
    preprocessors.CheckCellMetadata,
]
# Otherwise a right answer that makes NumPy print a warning earns nothing.
c.IgnorePattern.enabled = True
c.IgnorePattern.pattern = "(?s).*"

# nbgrader calls a program that lies beside its Python.
os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
# A `%pip install` left in a sheet must not change the packages that mark it.
os.environ.update(PIP_DRY_RUN="1", PIP_NO_INDEX="1")
