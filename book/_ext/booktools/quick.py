"""Choose the few tests that bear on a changed file, for `make quick`."""

import subprocess
from pathlib import Path

from .pages import read_pages

PACKAGE = Path("lib/modalclust")
# These read the pages' sources, and need no built book, browser or second Python.
ON_A_PAGE = [
    "tests/book/test_conventions.py",
    "tests/book/test_secrecy.py",
    "tests/book/test_sheets.py",
    "tests/exercises",
]
ON_MACHINERY = ["tests/book/test_machinery.py", "tests/book/test_sheets.py"]


def changed_files(root: Path) -> list[Path]:
    """Return the files that are new or changed since the last commit."""
    names = ""
    for query in ["diff --name-only --relative HEAD", "ls-files -o --exclude-standard"]:
        command = ["git", *query.split(), "-z"]
        names += subprocess.check_output(command, cwd=root, encoding="utf-8")
    return [Path(name) for name in names.split("\0") if (root / name).is_file()]


def pytest_arguments(root: Path, file: Path) -> list[str]:
    """Return what to give pytest for a file, whose path starts at `root`."""
    if file.parts[0] == "tests":
        return [(file if file.match("test_*.py") else file.parent).as_posix()]
    if file.is_relative_to(PACKAGE):
        # The tests mirror the library's folders. `mc.cluster` uses the shared modules.
        name = file.relative_to(PACKAGE).parts[0].strip("_").removesuffix(".py")
        mirrors = [f"tests/{name}", f"tests/test_{name}.py", "tests/clustering"]
        doctests = [file.as_posix()] if file.suffix == ".py" else []
        return [next(path for path in mirrors if (root / path).exists()), *doctests]
    for page in read_pages(root):
        if page.path == root / file:
            key = f"{page.number:02}-" if page.number else page.name
            return [*ON_A_PAGE, "-k", key]
    if file.parts[0] == "book" and file.suffix in (".py", ".yml"):
        return ON_MACHINERY
    return []
