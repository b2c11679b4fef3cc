"""Ruff on the code cells of the pages, which it can read only as notebooks."""

import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from .pages import Page


def lint(root: Path, pages: list[Page]) -> int:
    """Report faults and formatting that ruff would change; return an exit status."""
    with tempfile.TemporaryDirectory() as folder:
        names = []
        for page in pages:
            if page.is_executable:
                names.append(f"{page.name}.ipynb")
                nbformat.write(page.notebook(), Path(folder, names[-1]))
        options = ["--no-cache", "--config", str(root / "pyproject.toml"), *names]
        return max(
            subprocess.call([sys.executable, "-m", "ruff", *task, *options], cwd=folder)
            for task in (["check"], ["format", "--diff"])
        )
