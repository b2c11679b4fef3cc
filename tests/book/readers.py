"""The Pythons that readers have: new virtual environments outside the checkout."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import nbformat

NEWEST_PYTHON = (3, 13)  # the newest NumPy needs it, and Colab has it
RUN_ALL = """
import sys
sys.modules["rfc3987_syntax"] = None  # jsonschema would spend two seconds loading it
import nbclient, nbformat
notebook = nbformat.read(sys.argv[1], as_version=4)
nbformat.write(nbclient.execute(notebook, timeout=1200), sys.argv[1])
"""


@cache
def find_newest_python():
    """Look on the PATH and among pyenv's versions. Return None if it is not there."""
    version = ".".join(map(str, NEWEST_PYTHON))
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [
        sys.executable,
        shutil.which(f"python{version}"),
        *sorted(pyenv.glob(f"versions/{version}.*[0-9]/bin/python"), reverse=True),
    ]
    probe = f"import sys; sys.exit(sys.version_info < {NEWEST_PYTHON})"
    for python in filter(None, candidates):
        if subprocess.run([python, "-c", probe], capture_output=True).returncode == 0:
            return python
    return None


class Reader:
    """A Python that knows nothing of the checkout or of the book's build."""

    def __init__(self, python):
        self.python = Path(python)

    @classmethod
    def inside(cls, folder):
        return cls(folder / ("Scripts" if os.name == "nt" else "bin") / "python")

    def create(self):
        base = find_newest_python() or sys.executable
        folder = self.python.parents[1]
        subprocess.run([base, "-m", "venv", "--clear", folder], check=True)

    def preinstall(self, *arguments):
        """Install with uv, which is many times quicker than the reader's own pip."""
        uv = [sys.executable, "-m", "uv", "--quiet", "pip", "install"]
        subprocess.run([*uv, "--python", self.python, *arguments], check=True)

    def install(self, *arguments):
        self.succeed("-m", "pip", "install", "--quiet", "--no-compile", *arguments)

    def nbval(self, notebook, **environment):
        command = ["-m", "pytest", "--nbval", "--nbval-current-env", "--exitfirst"]
        command += ["-p", "no:cacheprovider", notebook.name]
        return self.run(*command, cwd=notebook.parent, **environment)

    def run_all(self, notebook, folder):
        """Run a notebook as a reader's Run All does, and return it with its outputs."""
        path = folder / "notebook.ipynb"
        nbformat.write(notebook, path)
        self.succeed("-c", RUN_ALL, path, cwd=folder)
        return nbformat.read(path, as_version=4)

    def succeed(self, *arguments, **options):
        result = self.run(*arguments, **options)
        assert result.returncode == 0, result.stdout
        return result.stdout

    def run(self, *arguments, cwd=None, **environment):
        unset = ["PYTHONPATH", "MODALCLUST_STATIC", "MODALCLUST_CLAIMS"]
        unset += ["PYTHONDONTWRITEBYTECODE"]  # or each start compiles SciPy again
        neutral = dict.fromkeys(unset, "") | {"OMP_NUM_THREADS": "1"}
        return subprocess.run(
            [self.python, *arguments],
            cwd=cwd or self.python.parent,
            env=os.environ | neutral | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
