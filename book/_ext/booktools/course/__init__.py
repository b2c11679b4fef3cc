"""Write an nbgrader course from the book's exercises.

plan             reads the teacher's choice of exercises and points
sheet            lays out a week's notebook
cells            writes an exercise's set-up, answer and test
needs            finds the chapter's code that these depend on
nbgrader_config  is copied to the course's folder
"""

import glob
import hashlib
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..package import build_wheel, wheel_name
from .plan import PLAN, read_plan
from .sheet import Sheets

CONFIG = Path(__file__).with_name("nbgrader_config.py")
STUDENTS_WORK = ["submitted", "autograded", "feedback"]


def write_course(root: Path, folder: Path) -> Iterator[str]:
    """Bring the course up to date, and yield a line of news for each week."""
    folder = folder.expanduser().resolve()
    _check_folder(root, folder)
    sheets = Sheets(root)
    notebooks = {week.name: sheets.notebook(week) for week in read_plan(root)}

    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / CONFIG.name).exists():
        shutil.copy(CONFIG, folder)
    elif "RestoreSheet" not in (folder / CONFIG.name).read_text("utf-8"):
        yield f"kept your own {CONFIG.name}; see {CONFIG} for the settings it lacks"
    for name, notebook in notebooks.items():
        yield f"{name}: {_write_week(folder, name, notebook)}"
    for path in sorted((folder / "source").iterdir()):
        if path.is_dir() and path.name not in notebooks:
            yield f"{path.name}: left as it is, though {PLAN} does not list it"
    build_wheel(root, folder)
    yield f"Hand out the sheets in {folder / 'release'} with {wheel_name(root)}"


def _check_folder(root: Path, folder: Path) -> None:
    if folder.is_relative_to(root.resolve() / "_build"):
        raise ValueError("`make clean` deletes _build, so keep the course elsewhere")
    if root.resolve().is_relative_to(folder) or folder.is_file():
        raise ValueError(f"{folder} is in use: give the course a folder of its own")
    if glob.escape(str(folder)) != str(folder):
        raise ValueError(f"nbgrader cannot work in a path with [, * or ?: {folder}")


def _write_week(folder: Path, name: str, notebook: NotebookNode) -> str:
    source = folder / "source" / name / f"{name}.ipynb"
    release = folder / "release" / name / source.name
    notebook.metadata.generated = _digest(notebook)
    if source.exists():
        old = nbformat.read(source, as_version=4)
        same = _digest(old) == notebook.metadata.generated
        if same and release.exists() and (folder / "gradebook.db").exists():
            return "up to date"
        if not same and _has_submissions(folder, name):
            return "NOT CHANGED, because students have handed it in"
        if not same and old.metadata.get("generated") != _digest(old):
            return f"NOT CHANGED, because {source} was edited by hand; delete it first"
    elif _has_submissions(folder, name):
        return f"NOT WRITTEN, because {folder} has students' work under that name"
    source.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, source)
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", name, "--force"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if result.returncode:
        raise ValueError(f"nbgrader could not release {name}:\n{result.stderr}")
    return "written"


def _has_submissions(folder: Path, name: str) -> bool:
    from nbgrader.api import Gradebook, MissingEntry  # slow to import

    if any(any(folder.glob(f"{kind}/*/{name}")) for kind in STUDENTS_WORK):
        return True
    if not (folder / "gradebook.db").exists():
        return False
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as gradebook:
        try:
            return bool(gradebook.find_assignment(name).submissions)
        except MissingEntry:
            return False


def _digest(notebook: NotebookNode) -> str:
    """Sum up what a teacher can edit in a sheet. Running it changes nothing here."""
    cells = [(cell.source, cell.metadata.get("nbgrader")) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()
