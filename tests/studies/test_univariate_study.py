from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import modalclust as mc
from modalclust import studies
from modalclust.studies import _curve

INDEPENDENT = pd.read_csv(
    Path(__file__).parents[1] / "peers/independent_tables_1_5.csv"
)
M1 = mc.MODELS["M1"]


@pytest.mark.parametrize("name, n", INDEPENDENT.groupby(["model", "n"]).groups)
def test_tables_match_an_independent_computation(name, n):
    study = studies.univariate(mc.MODELS[name], n, n_jobs=2, progress=False)
    ours = study.table.set_index("bandwidth")
    theirs = INDEPENDENT.query("model == @name and n == @n").set_index("bandwidth")
    tolerance = 0.0005 + 4 * np.hypot(ours["se"], theirs["sd"] / np.sqrt(1000))
    assert len(ours) == 7
    assert (abs(ours["mean"] - theirs["mean"]) <= tolerance).all()
    for oracle in ("AEDM", "MISE1"):
        assert study.bandwidths[oracle][0] == pytest.approx(theirs.h[oracle], rel=1e-3)


@pytest.mark.parametrize("name", ["M1", "M2"])
def test_a_study_does_what_a_user_would(name):
    model = mc.MODELS[name]
    study = studies.univariate(model, 100, replicates=20, seed=3)
    for index in range(20):
        x = model.sample(100, studies.replicate_rng(3, index))
        for row in study.table.bandwidth:
            h = study.bandwidths[row][index]
            fit = mc.cluster(x, row[4:].lower() if row.startswith("hat_") else h)
            assert fit.bandwidth == pytest.approx(h, rel=1e-6)
            assert study.distances[row][index] == pytest.approx(
                mc.distance_in_measure(model, fit), abs=5e-4
            )


def test_a_replicate_depends_on_seed_and_index_alone():
    one = studies.univariate(M1, 100, 300, seed=1, n_jobs=1)
    pd.testing.assert_frame_equal(
        one.table, studies.univariate(M1, 100, 300, 1, 2).table
    )
    fewer = studies.univariate(M1, 100, 30, seed=1).distances.drop(columns="EDM")
    pd.testing.assert_frame_equal(fewer, one.distances[fewer.columns][:30], atol=1e-3)
    assert not one.table.equals(studies.univariate(M1, 100, 300, seed=2).table)


@pytest.mark.parametrize("kernel, h", [(mc.GAUSSIAN, 0.15), (mc.COMPACT, 0.55)])
def test_drawing_counts_matches_drawing_points(monkeypatch, kernel, h):
    points = studies.edm_curve(mc.MODELS["M5"], 2000, [h], 2000, kernel=kernel)
    monkeypatch.setattr(_curve, "LARGEST_SAMPLE", 0)
    counts = studies.edm_curve(mc.MODELS["M5"], 2000, [h], 2000, kernel=kernel)
    assert 0 < abs(points.mean - counts.mean) < 4 * np.hypot(points.se, counts.se)


@pytest.mark.parametrize(
    "model, remark",
    [
        (mc.NormalMixture([1], [0], [1]), "Remark 1"),
        (mc.NormalMixture([0.5, 0.5], [-2, 2], [1, 1]), "Remark 4"),
    ],
)
def test_a_model_without_an_aedm_minimiser_gets_a_note(model, remark):
    study = studies.univariate(model, 100, 20)
    assert len(study.table) == 6
    assert study.table.notna().all(axis=None)
    assert remark in repr(study)


def test_agreement_follows_its_rule():
    printed, sd, se = 0.331, 0.148, 0.002
    limit = 0.0005 + 3 * np.sqrt(se**2 + sd**2 / 1000)
    means = printed + limit * np.array([-1.01, -0.99, 0.99, 1.01])
    table = pd.DataFrame({"bandwidth": "hat_AEDM", "mean": means, "sd": 1, "se": se})
    agrees = studies.compare_with_paper(table, "M1", 100).agrees
    assert agrees.tolist() == [False, True, True, False]
    assert studies.compare_with_paper(table, "M1", 77).agrees.isna().all()


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"model": "M1"}, "NormalMixture"),
        ({"model": mc.MODELS["M6"]}, "dimension"),
        ({"n": 1}, "n must"),
        ({"n": 10**7}, "limit"),
        ({"replicates": 0}, "replicates"),
        ({"seed": -1}, "seed"),
        ({"n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_arguments_are_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        studies.univariate(**{"model": M1, "n": 50, "replicates": 5} | change)
