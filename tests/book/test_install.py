"""Outside the checkout, the library clusters Old Faithful and runs a study."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPT = """
import json
import modalclust as mc
from modalclust import studies

fit = mc.cluster(mc.datasets.load("faithful")["eruptions"])
table = studies.univariate(mc.MODELS["M1"], 100, replicates=20, seed=1).table
with open("result.json", "w") as file:
    json.dump([mc.__file__, fit.modes.tolist(), table["mean"].tolist()], file)
"""


def check_library(reader, folder, installed_in, **environment):
    result = reader.run("-c", SCRIPT, cwd=folder, **environment)
    assert result.returncode == 0, result.stdout
    origin, modes, distances = json.loads((folder / "result.json").read_text())
    assert Path(origin).is_relative_to(installed_in)
    assert modes == pytest.approx([2.0, 4.4], abs=0.2)  # short and long eruptions
    assert distances and all(0 < distance < 0.5 for distance in distances)


def test_install_from_the_wheel(reader, tmp_path):
    check_library(reader, tmp_path, installed_in=reader.python.parents[1])


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_install_from_a_git_address(reader, tmp_path):
    target = tmp_path / "packages"
    reader.install("--no-deps", "--target", target, f"git+{ROOT.as_uri()}")
    check_library(reader, tmp_path, installed_in=target, PYTHONPATH=str(target))
