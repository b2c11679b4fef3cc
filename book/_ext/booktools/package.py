"""The library as a reader gets it: a wheel, and how to install it."""

import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from .pages import repository_url

# The extra that provides each optional import.
EXTRAS = {"sklearn": "sklearn", "dask": "dask", "distributed": "dask"}


def wheel_name(root: Path) -> str:
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    return f"{project['name']}-{project['version']}-py3-none-any.whl"


def build_wheel(root: Path, folder: Path) -> None:
    # From a copy: setuptools would pack whatever an earlier run left in build/.
    with tempfile.TemporaryDirectory() as copy:
        litter = shutil.ignore_patterns("__pycache__", "*.egg-info")
        shutil.copytree(root / "lib", Path(copy, "lib"), ignore=litter)
        for name in ["pyproject.toml", "README.md", "LICENSE"]:
            shutil.copy(root / name, copy)
        command = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
        result = subprocess.run(
            [*command, "--outdir", folder, copy], capture_output=True, text=True
        )
    if result.returncode:
        raise RuntimeError(f"the wheel did not build:\n{result.stdout}{result.stderr}")


def install_note(root: Path, code: str) -> str:
    """Say in Markdown how to install what `code` imports."""
    how, others = "Run", " On Colab the next cell installs it."
    if not repository_url(root):
        others = ""
        how = (
            "Download it from the link *Python package* at the top of this chapter's "
            "web page, put the file beside this notebook (on Colab, upload it), run"
        )
    return (
        "**Before you start.** This notebook needs Python 3.11 or later and the book's "
        f"package, `modalclust`, which is not on PyPI. {how}\n\n"
        f'```\n%pip install "{_requirement(root, code)}"\n```\n\n'
        "once in a new cell, and restart the kernel. If you came here by `make lab` or "
        f"through Binder, the package is already installed.{others}"
    )


def colab_cell(root: Path, code: str) -> str:
    """Return code that installs the package on Colab, whose machines start bare."""
    return (
        'import sys\n\nif "google.colab" in sys.modules:\n'
        f'    %pip install --quiet "{_requirement(root, code)}"'
    )


def extras(code: str) -> str:
    """Return the package's extras that `code` imports, as pip writes them."""
    imports = " ".join(re.findall(r"^ *(?:from|import) +(\S+)", code, re.MULTILINE))
    needed = sorted({extra for name, extra in EXTRAS.items() if name in imports})
    return f"[{','.join(needed)}]" if needed else ""


def _requirement(root: Path, code: str) -> str:
    if url := repository_url(root):
        return f"modalclust{extras(code)} @ git+{url}"
    return f"./{wheel_name(root)}{extras(code)}"
