"""What users stored with a release still opens, whole."""

import json
import pickle
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd

import modalclust as mc
from modalclust.studies._store import find_run


def test_pickles_load_and_predict_as_they_did(released):
    paths = sorted(released.glob("pickles/*.pickle"))
    assert len(paths) >= 15
    for path in paths:
        facts = json.loads(path.with_suffix(".json").read_text())
        loaded = pickle.loads(path.read_bytes())
        points = np.array(facts["points"])
        if hasattr(loaded, "feature_names_in_"):
            points = pd.DataFrame(points, columns=loaded.feature_names_in_)
        for thing in (loaded, pickle.loads(pickle.dumps(loaded))):
            state = getattr(thing, "clustering_", thing)
            assert thing.predict(points).tolist() == facts["labels"], path.name
            assert state.modes.tolist() == facts["modes"]
            assert list(getattr(state, "notes", [])) == facts["notes"]
            assert list(getattr(state, "labels", [])) == facts["own labels"]
            assert repr(state).startswith(("Modal clustering of", "NormalMixture("))
            if "evidence" in facts:
                assert state.method == facts["method"]
                assert np.array_equal(state.bandwidth, facts["bandwidth"])
                assert state.sizes.tolist() == facts["sizes"]
                if state.method == "auto":  # stored with the fit, and not recomputed
                    assert state.evidence.tolist() == facts["evidence"]
                assert len(state.evidence) == len(facts["evidence"])


def test_other_pickles_give_the_numbers_that_they_gave(released):
    for path in sorted(released.glob("others/*.pickle")):
        facts = json.loads(path.with_suffix(".json").read_text())
        loaded = pickle.loads(path.read_bytes())
        for thing in (loaded, pickle.loads(pickle.dumps(loaded))):
            for expression, then in facts.items():
                now = eval(expression, {"it": thing, "mc": mc, "np": np})
                np.testing.assert_allclose(now, then, 1e-5, err_msg=path.name)


def test_stored_runs_open(released):
    paths = sorted(released.glob("results/*.csv"))
    assert len(paths) >= 7
    for path in paths:
        table = find_run(path.stem).load(path.parent)
        assert len(table) == len(path.read_text("utf-8").splitlines()) - 2


def test_an_interrupted_run_resumes(released, tmp_path):
    folder = shutil.copytree(released / "interrupted", tmp_path / "runs")
    finished = pd.read_csv(folder / "univariate.partial" / "0.csv", skiprows=1)
    run, computed = find_run("univariate"), []

    def compute(part, **options):
        computed.append(part)
        return finished.assign(model="later")

    table = replace(run, compute=compute).run(folder)
    assert computed == list(run.parts[1:])
    pd.testing.assert_frame_equal(table[: len(finished)], finished)
