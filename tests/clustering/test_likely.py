"""`cluster(x, "likely")`, and the groups that the other calls lose."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_wine
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

import modalclust as mc
from modalclust.sklearn import ModalClustering

WELCOME = mc.MODELS["M5"].sample(1000, rng=0)


def misplaced(fit, truth):
    return mc.distance_from_overlap(pd.crosstab(fit.labels, truth)) / len(truth)


@pytest.mark.parametrize(
    ("right", "draw"),
    [
        (2, lambda r: r.normal([0, 3] * 1000)),
        (30, lambda r: r.normal(np.repeat(10 * np.arange(30), 10))),
        (2, lambda r: np.r_[r.normal(size=20_000), r.normal(6, 1, 30)]),
        (1, lambda r: r.lognormal(10.5, 0.8, 5000)),
        (1, lambda r: r.uniform(size=10_000)),
        (1, lambda r: r.normal(size=(12, 2))),
        (6, lambda r: r.normal(np.tile(10 * np.indices((2, 3)).reshape(2, 6), 10).T)),
    ],
)
def test_the_count_is_right_on_eight_seeds_in_ten(right, draw):
    samples = (draw(np.random.default_rng(seed)) for seed in range(100, 110))
    counts = [len(mc.cluster(x, "likely").modes) for x in samples]
    assert counts.count(right) >= 8, counts


@pytest.mark.parametrize("options", [{"bandwidth": "likely"}, {"n_clusters": 2}])
@pytest.mark.parametrize("seed", range(4))
def test_slanted_groups(seed, options):
    r = np.random.default_rng(seed)
    x = r.normal(0, 20, (200, 1)) + r.normal(0, 0.7, (200, 2))
    x[::2, 1] += 6
    assert misplaced(mc.cluster(x, **options), np.arange(200) % 2) <= 0.01


@pytest.mark.parametrize("seed", range(3))
def test_groups_too_small_to_prove_are_not_smoothed_into_one(seed):
    truth = np.repeat(np.arange(50), 5)
    x = np.random.default_rng(seed).normal(20 * truth)
    assert misplaced(mc.cluster(x, "likely"), truth) < 0.07


def test_the_true_count_does_no_harm_on_crabs_and_wine():
    crabs = pd.read_csv(Path(__file__).with_name("crabs.csv"), comment="#")
    wine, cultivar = load_wine(return_X_y=True)
    for x, truth in [(crabs[["FL", "CW"]], crabs.sp), (wine[:, [0, 3, 6]], cultivar)]:
        told = mc.cluster(x, n_clusters=len(set(truth)))
        assert misplaced(told, truth) <= misplaced(mc.cluster(x), truth) + 0.02


@pytest.mark.parametrize("d", [1, 2])
def test_the_three_calls_cut_one_list(d):
    r = np.random.default_rng(d)
    for _ in range(2):
        x = r.normal(np.outer([0, 3, 15, 18.5] * 75, np.eye(d)[0]))
        auto, likely = mc.cluster(x, "auto"), mc.cluster(x, "likely")
        assert (pd.crosstab(likely.labels, auto.labels) > 0).sum(axis=1).max() == 1
        for fit in (auto, likely):
            told = mc.cluster(x, n_clusters=len(fit.modes))
            assert np.array_equal(told.labels, fit.labels)


@pytest.mark.parametrize(
    ("x", "k", "sizes"),
    [
        ([1, 2, 101, 102, 201, 202], None, [2, 2, 2]),
        ([1, 2, 3, 11, 12, 13], None, [3, 3]),
        ([1, 2, 3, 4, 5, 6], None, [6]),
        ([1, 2, 101, 102, 201, 202], 3, [2, 2, 2]),
        ([2, 32, 33, 34, 100], 3, [1, 3, 1]),
        ([2, 32, 33, 34, 100], 5, [1] * 5),
    ],
)
def test_short_lists(x, k, sizes):
    assert mc.cluster(x, "likely", n_clusters=k).sizes.tolist() == sizes


@pytest.mark.parametrize("k", range(2, 6))
def test_no_mode_of_some_levels_lies_outside_them(k):
    fit = mc.cluster(np.repeat([1, 2, 3, 4, 5], [50, 100, 400, 100, 50]), n_clusters=k)
    assert len(fit.modes) == k and 1 <= fit.modes.min() < fit.modes.max() <= 5


def test_the_summary_marks_each_cluster_and_prints_the_cuts():
    fit = mc.cluster(WELCOME, "likely")
    lines = repr(fit).splitlines()
    assert sorted(line.split()[-1] for line in lines[3:6]) == [
        *("likely", "likely", "proven")
    ]
    cuts = lines[6].removeprefix("Cuts between clusters: ").split(", ")
    assert list(map(float, cuts)) == pytest.approx(fit.partition.boundaries, abs=0.01)


def test_auto_names_the_likely_hills_that_it_merges():
    (note,) = mc.cluster(WELCOME, "auto").notes
    likely = mc.cluster(WELCOME, "likely")
    for j in np.flatnonzero(likely._support == "likely"):
        hill = f"at {likely.modes[j]:.2f}, with evidence {likely.evidence[j]:.1f}"
        assert f"{hill} beside a bar of" in note
    assert note.endswith('The call cluster(x, "likely") finds 3 clusters.')


def test_the_estimator_is_fitted_only_by_a_fit_that_works():
    assert ModalClustering("likely").fit(WELCOME[:, None]).labels_.max() == 2
    with pytest.raises(ValueError, match="'likely'"):
        (model := ModalClustering("nope")).fit(WELCOME[:, None])
    with pytest.raises(NotFittedError):
        check_is_fitted(model)
