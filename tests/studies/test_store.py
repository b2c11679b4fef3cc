"""Stored long runs: whole files only, resumption, and no stale results."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from modalclust.studies import __main__ as command
from modalclust.studies import _store


class Squares:
    """A computation that records its calls and can be interrupted."""

    def __init__(self, stop_at=None):
        self.calls, self.stop_at = [], stop_at

    def __call__(self, part, *, n_jobs, progress):
        if part == self.stop_at:
            raise KeyboardInterrupt
        self.calls.append(part)
        return pd.DataFrame({"name": ["None"], "part": [part], "value": [part**2 / 8]})


def squares(compute, **changes):
    run = _store.LongRun("squares", 7, {"sizes": (1, 2)}, [1, 2, 3], compute)
    return replace(run, **changes)


def test_a_result_reads_back_with_its_seed_and_settings(tmp_path):
    run = squares(Squares())
    run.run(tmp_path)
    table = run.load(tmp_path)
    pd.testing.assert_frame_equal(table, run.run(None))
    assert (table.attrs["seed"], table.attrs["settings"]) == (7, {"sizes": [1, 2]})
    assert [path.name for path in tmp_path.iterdir()] == ["squares.csv"]


def test_an_interrupted_run_resumes_and_keeps_the_old_result(tmp_path):
    squares(Squares()).run(tmp_path)
    before = (tmp_path / "squares.csv").read_bytes()
    with pytest.raises(KeyboardInterrupt):
        squares(Squares(stop_at=3)).run(tmp_path)
    assert (tmp_path / "squares.csv").read_bytes() == before
    resumed = Squares()
    squares(resumed).run(tmp_path)
    assert resumed.calls == [3]
    assert (tmp_path / "squares.csv").read_bytes() == before


def test_an_interruption_while_writing_leaves_no_half_file(tmp_path, monkeypatch):
    def write_half(self, file, **options):
        file.write("name,par")
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(pd.DataFrame, "to_csv", write_half)
        squares(Squares()).run(tmp_path)
    assert not list(tmp_path.rglob("*.csv"))
    assert list(squares(Squares()).run(tmp_path)["part"]) == [1, 2, 3]


def test_parts_made_with_another_seed_are_not_reused(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        squares(Squares(stop_at=3)).run(tmp_path)
    again = Squares()
    squares(again, seed=8).run(tmp_path)
    assert again.calls == [1, 2, 3]


def test_a_stale_damaged_or_missing_file_is_refused(tmp_path):
    run = squares(Squares())
    with pytest.raises(ValueError, match="does not exist"):
        run.load(tmp_path)
    run.run(tmp_path)
    with pytest.raises(ValueError, match="in its settings"):
        replace(run, settings={"sizes": [1]}).load(tmp_path)
    (tmp_path / "squares.csv").write_text("part,value\n1,2\n")
    with pytest.raises(ValueError, match="in its format"):
        run.load(tmp_path)


def test_the_command_runs_by_name_and_explains_failures(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_store, "long_runs", lambda: {"squares": squares(Squares())})
    command.main(["squares", "--folder", str(tmp_path)])
    assert (tmp_path / "squares.csv").exists()
    with pytest.raises(SystemExit):
        command.main(["cubes"])
    assert "The runs are squares" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="--folder"):
        command.main(["squares", "--folder", str(tmp_path / "squares.csv")])


@pytest.mark.parametrize("name", _store.long_runs())
def test_every_declared_run_ships_with_its_present_settings(name):
    assert len(_store.stored(name)) > 0


@pytest.mark.parametrize("name", _store.long_runs())
def test_every_run_computes_the_rows_that_it_stores(name):
    run = _store.find_run(name)
    options = {"replicates": _store.RECHECKED, "n_jobs": 1, "progress": False}
    again = run.compute(run.parts[-1], **options)
    kept = run.load()[-len(again) :]
    assert set(kept.dropna(axis=1, how="all")) <= set(again) <= set(kept)
    keys = ["model", "n", "variant", "selector", "bandwidth", "rung", "h", "h1", "h2"]
    for key in set(keys) & set(kept):
        assert again[key].tolist() == kept[key].tolist()
    if "first" in kept and name != "bivariate":  # whose search needs every replicate
        np.testing.assert_allclose(again["first"], kept["first"], 1e-4)
