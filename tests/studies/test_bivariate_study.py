"""The bivariate study, its search, and sharing a study among workers."""

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

import modalclust as mc
from modalclust import studies
from modalclust.multivariate import Grid
from modalclust.studies import _bivariate, _curve, _replicates, _search, _univariate
from modalclust.studies._search import MatrixSearch

M6, M7 = mc.MODELS["M6"], mc.MODELS["M7"]


def both_tables(n_jobs):
    options = {"seed": 5, "n_jobs": n_jobs, "progress": False}
    return (
        studies.univariate(mc.MODELS["M1"], 100, 6, **options).table,
        studies.bivariate(M7, 100, 6, grid=Grid(M7, 41), **options).table,
    )


@pytest.fixture
def serial(monkeypatch):
    # Six replicates make three batches, so that the workers have some to share.
    def in_pairs(work, indices, n_jobs=None, *_, **__):
        return _replicates.run_batches(work, indices, n_jobs, False, batch_size=2)

    for module in (_bivariate, _curve, _univariate):
        monkeypatch.setattr(module, "run_batches", in_pairs)
    return both_tables(1)


def test_two_workers_give_the_same_tables(serial):
    for ours, theirs in zip(serial, both_tables(np.int64(2)), strict=True):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_dask_gives_the_same_tables(serial):
    distributed = pytest.importorskip("distributed")
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(**local) as client, parallel_config(backend="dask"):
        with distributed.get_task_stream(client) as stream:
            tables = both_tables(-1)
        assert len({task["worker"] for task in stream.data}) == 2
    for ours, theirs in zip(serial, tables, strict=True):
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_richer_classes_never_lose_on_the_samples_that_chose_them():
    study = studies.bivariate(M6, 100, 6, grid=Grid(M6, 51), progress=False)
    assert study.distances["EDM"].mean().is_monotonic_decreasing
    scalar, diagonal, _ = (
        H for (rule, _), H in study.matrices.items() if rule == "EDM"
    )
    assert scalar[0, 0] == scalar[1, 1] and scalar[0, 1] == diagonal[0, 1] == 0
    assert (study.distances != study.fresh_distances).any(axis=None)
    assert {"bandwidth", "matrix", "mean", "sd", "se"} < set(study.table)


@pytest.mark.parametrize("fresh", [False, True])
def test_distances_match_a_plain_loop(fresh):
    found = studies.matrix_distances(M7, 200, [0.45], 6, seed=3, fresh=fresh)[:, 0]
    samples = [
        M7.sample(200, studies.replicate_rng(3, i, int(fresh))) for i in range(6)
    ]
    plain = [mc.distance_in_measure(M7, mc.cluster(x, 0.45)) for x in samples]
    np.testing.assert_allclose(found, plain, atol=0.005)


@pytest.mark.parametrize("size", [0.2, 1.3, 12])  # below, in and above the first range
def test_search_finds_a_known_minimum(size):
    target = size**2 * np.array([[1.3, 0.4], [0.4, 0.8]])

    def simulate(matrices, _):
        ratios = np.linalg.eigvals(np.linalg.solve(target, np.array(matrices)))
        return (np.log(ratios.real) ** 2).sum(1)[None]

    search = MatrixSearch(1.0, simulate, 1, lambda H: True)
    scanned = search.scan()
    assert np.sqrt(search.matrix(scanned)[0, 0]) == pytest.approx(size, rel=0.15)
    best = search.descend(scanned, 3, [4, 2, 1])
    np.testing.assert_allclose(search.matrix(best), target, atol=0.08 * size**2)
    assert not search.is_hemmed_in(best, 3)


def test_search_reports_a_wall():
    def simulate(matrices, _):
        return np.array([[H[0, 0] for H in matrices]])

    search = MatrixSearch(1.0, simulate, 1, lambda H: H[0, 0] > 0.5)
    assert search.is_hemmed_in(search.descend(search.scan(), 1, [2, 1]), 1)


def test_dropping_the_matrices_that_have_lost_changes_nothing(monkeypatch):
    def study():
        return studies.bivariate(M6, 100, 6, grid=Grid(M6, 51), progress=False)

    whole = study()
    monkeypatch.setattr(_search, "_STAGE", 2)
    pd.testing.assert_frame_equal(study().table, whole.table, check_exact=True)
    again = studies.matrix_distances(
        M6, 100, list(whole.matrices.values()), 6, grid=Grid(M6, 51)
    )
    np.testing.assert_array_equal(whole.distances, again)


def test_bad_arguments():
    with pytest.raises(ValueError, match="dimension 2"):
        studies.bivariate(mc.MODELS["M1"], 100)
    with pytest.raises(ValueError, match="replicates"):
        studies.bivariate(M6, 100, 1)
    with pytest.raises(ValueError, match="more cells"):
        studies.bivariate(M6, 1000, grid=Grid(M6, 21))
