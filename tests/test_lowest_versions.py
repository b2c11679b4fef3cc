"""The package works with the oldest release of each dependency that it allows."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import xlwt

import modalclust as mc

ROOT = Path(__file__).parents[1]
WORKBOOKS = """
print(mc.read_sample("book.xls").iloc[0].to_dict())
try:
    mc.read_sample(open("book.xls", "rb").read(700))
except ValueError as error:
    print(error)
"""


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="NumPy 2.0 has no wheel")
def test_the_readmes_example_runs_on_the_lowest_versions(tmp_path):
    def run(*command):
        neutral = {"PYTHONPATH": "", "MPLBACKEND": "agg"}
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | neutral, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout.decode(errors="replace")

    # A copy is built, because a build leaves files beside its source.
    litter = shutil.ignore_patterns("__pycache__", "*.egg-info")
    shutil.copytree(ROOT / "lib", tmp_path / "source/lib", ignore=litter)
    for name in ["pyproject.toml", "README.md", "LICENSE"]:
        shutil.copy(ROOT / name, tmp_path / "source")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lowest = [each.replace(">=", "==") for each in project["dependencies"]]
    assert all("==" in each for each in lowest), "A dependency has no lower bound."
    uv = [sys.executable, "-m", "uv", "--quiet"]
    python = (
        tmp_path / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    )
    run(*uv, "venv", "--python", sys.executable, "venv")
    run(*uv, "pip", "install", "--python", python, "./source", *lowest)

    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    faithful = mc.datasets.load("faithful")
    for i, row in enumerate([list(faithful), *faithful.to_numpy(float).tolist()]):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    book.save(tmp_path / "book.xls")
    readme = (ROOT / "README.md").read_text("utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    example = example.replace('mc.datasets.path("faithful")', '"book.xls"')
    assert "book.xls" in example
    printed = run(python, "-c", example + WORKBOOKS + "print(mc.__file__)")
    assert "2 clusters" in printed
    assert "{'eruptions': 3.6, 'waiting': 79.0}" in printed
    assert "damaged workbook" in printed
    assert "site-packages" in printed
