"""A notebook downloaded from a release still runs for its reader, on this library.

Its asserts must hold. Its claims only print, as they do for a reader, since a sentence
may rightly stop holding when a result is corrected.
"""

import json
import sys
import zipfile
from pathlib import Path

import pytest

from readers import Reader

ROOT = Path(__file__).parents[2]
RELEASED = {
    f"{archive.stem}-{notebook.stem}": notebook
    for archive in sorted((ROOT / "tests/release/fixtures").glob("*.zip"))
    for notebook in zipfile.Path(archive, "notebooks/").iterdir()
}
# IPython alone, with no kernel: figures are built, but not turned into pictures.
RUN = """
import json, sys
import matplotlib.pyplot as plt
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
for cell in json.load(open(sys.argv[1], encoding="utf-8")):
    if not shell.run_cell(cell).success:
        sys.exit(f"This cell failed:\\n{cell}")
    plt.close("all")
"""


def run_cells(cells, folder):
    (folder / "cells.json").write_text(json.dumps(cells))
    settings = {"MODALCLUST_CLAIMS": "print", "MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    settings |= {"PYTHONPATH": str(ROOT / "lib"), "IPYTHONDIR": str(folder)}
    # With the pinned packages, because the asserts hold only for their random streams.
    return Reader(sys.executable).run("-c", RUN, "cells.json", cwd=folder, **settings)


@pytest.mark.long
@pytest.mark.parametrize("name", RELEASED)
def test_released_notebook_runs_on_this_library(name, tmp_path):
    notebook = json.loads(RELEASED[name].read_bytes())
    result = run_cells(
        ["".join(cell["source"]) for cell in notebook["cells"]], tmp_path
    )
    assert result.returncode == 0, result.stdout
    assert "Trying your answer raised" not in result.stdout


def test_a_false_claim_prints_and_a_false_assert_fails(tmp_path):
    claim = "from modalclust.teaching import claim\nclaim(False, 'never')"
    result = run_cells([claim, "assert 1 > 2"], tmp_path)
    assert result.returncode == 1
    assert "no longer holds: “never”" in result.stdout
    assert "This cell failed:\nassert 1 > 2" in result.stdout
