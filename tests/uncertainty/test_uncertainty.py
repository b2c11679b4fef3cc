"""A fit's error bars, against densities whose clusters are known."""

import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import modalclust as mc
from modalclust import _progress
from modalclust._uncertainty.mixtures import _labels, gibbs_step
from modalclust._uncertainty.rivals import shake
from modalclust.studies import Blend

pytestmark = pytest.mark.filterwarnings("error")

LOPSIDED = Blend([0.6, 0.4], [stats.gamma(3), stats.norm(9, 0.5)])
TWO = np.random.default_rng(0).normal(np.repeat([0, 4.5], [240, 160]))
ARCHIVES = sorted(Path(__file__).parents[1].glob("release/fixtures/*.zip"))


def with_noise(x, d):
    noise = np.random.default_rng(1).normal(size=(len(x), d - 1))
    return np.column_stack([x, noise])


@pytest.mark.parametrize("step", [1e-9, 0.5])
def test_intervals_cover_a_lopsided_valley_and_hold_little(step):
    rng, (valley,) = np.random.default_rng(3), LOPSIDED.partition.boundaries
    samples = (np.round(LOPSIDED.sample(300, rng) / step) * step for _ in range(40))
    fits = (mc.cluster(x, "auto", n_clusters=2) for x in samples)
    intervals = np.concatenate([fit.uncertainty().intervals for fit in fits])
    assert np.mean((intervals[:, 0] <= valley) & (valley <= intervals[:, 1])) >= 0.9
    assert np.diff(LOPSIDED.cdf(intervals)).mean() < 0.06


def test_intervals_hold_their_cuts_and_grow_with_the_level():
    fit = mc.cluster(TWO, 0.6)
    narrow, wide = (fit.uncertainty(level).intervals[0] for level in (0.6, 0.99))
    assert wide[0] < narrow[0] <= fit.partition.boundaries[0] <= narrow[1] < wide[1]


@pytest.mark.parametrize("how", ["pi1", "auto", "likely", 5.0])
def test_an_empty_gap_gives_a_wide_interval_and_no_error(how):
    x = np.random.default_rng(0).normal(np.repeat([0, 1000], 150))
    errors = mc.cluster(x, how).uncertainty()
    ((low, high),) = errors.intervals
    assert low < 4 and high > 996 and not errors.doubtful.any()
    assert errors.distance < 0.03


def test_a_chance_cut_is_doubted_and_a_real_one_is_not():
    errors = mc.cluster(TWO, 0.12).uncertainty()
    real = np.abs(errors.fit.partition.boundaries - 2.3) < 1
    assert errors.doubtful[~real].all() and (~real).sum() > 3
    assert not errors.doubtful[real].all()
    assert "may not exist" in repr(errors) and "clear" in repr(errors)


@pytest.mark.parametrize("d", [1, 2, 3, 6])
def test_missed_and_invented_clusters_are_counted(d):
    truth = np.repeat([0, 1], [240, 160])
    x = with_noise(np.random.default_rng(2).normal(9 * truth), d)
    right, smooth, rough = (mc.cluster(x, h) for h in (2.0, 20.0, 0.1))
    assert [len(right.modes), len(smooth.modes)] == [2, 1]
    assert right.uncertainty().distance < 0.1
    missed = smooth.uncertainty()
    assert missed.distance == pytest.approx(0.4, abs=0.05)
    assert missed.certainty[truth == 1].max() < 0.3
    kept = sum(np.bincount(rough.labels[truth == j]).max() for j in (0, 1))
    assert rough.uncertainty().distance == pytest.approx(1 - kept / 400, abs=0.1)


def test_a_likely_cut_is_doubted_and_costs_either_fit_some_certainty():
    x = np.random.default_rng(1).normal(np.repeat([0, 2.5], 150))
    split, whole = (mc.cluster(x, how).uncertainty() for how in ("likely", "auto"))
    assert split.doubtful.tolist() == [True] and whole.intervals.shape == (0, 2)
    assert 0.03 < split.distance < whole.distance < 0.5


@pytest.mark.parametrize(
    ("hill", "n", "most"),
    [(stats.norm, 300, 0.02), (stats.gamma(3), 2000, 0.005), (stats.expon, 9000, 0.01)],
)
def test_plain_hills_are_charged_little_for_valleys_they_might_hide(hill, n, most):
    rng = np.random.default_rng(4)
    samples = (hill.rvs(size=n, random_state=rng) for _ in range(10))
    fits = (mc.cluster(x + 40 * (np.arange(n) % 3), "auto") for x in samples)
    assert np.mean([fit.uncertainty().distance for fit in fits]) < most


def test_small_groups_across_empty_gaps_are_not_doubted():
    x = np.random.default_rng(0).normal(np.arange(390) % 30 * 10)
    assert mc.cluster(x, "likely").uncertainty().distance < 0.03


def test_a_cut_between_overlapping_hills_is_never_free_of_error():
    assert 0 < mc.cluster(TWO, 0.8).uncertainty().distance < 0.02


def test_a_chance_gap_in_a_large_hill_does_not_split_the_rivals():
    x = stats.norm.ppf(np.r_[1:1490, 1510:3000] / 3000)
    assert mc.cluster(x, 0.4).uncertainty().distance < 0.05


@pytest.mark.parametrize("d", [1, 2])
def test_rows_near_a_border_are_the_least_certain(d):
    x = np.random.default_rng(0).normal(np.repeat([0, 3.6], 500))
    errors, away = mc.cluster(with_noise(x, d), 0.6).uncertainty(), np.abs(x - 1.8)
    assert errors.certainty[away < 0.15].mean() < 0.85
    assert errors.certainty[away > 1].mean() > 0.95
    assert errors.distance == pytest.approx(1 - errors.certainty.mean())


def test_rivals_scatter_round_the_exact_estimate():
    x, places = np.sort(TWO[:240]), np.linspace(-4, 4, 50)
    heights, *_ = shake([x], places, np.zeros(50), 400, np.random.default_rng(0))
    h = mc.plugin_bandwidth(x)
    crowds = (np.abs(x - x[:, None]) < 2 * h).sum(1)
    widths = h * np.sqrt(stats.gmean(crowds) / crowds)
    exact = stats.norm.pdf(places[:, None], x, widths).mean(1)
    found = heights.mean(1) / (len(x) * np.sqrt(2 * np.pi))
    np.testing.assert_allclose(found, exact, atol=0.03 * exact.max())


def test_one_component_is_drawn_from_its_exact_posterior():
    rng, shape = np.random.default_rng(0), np.array([[2.0, -1], [-1, 3]])
    x = rng.normal([5, 1], [1, 2], (20, 2))
    mixture, prior = (np.ones(1), x[:1], shape[None]), (np.zeros((1, 2)), shape[None])
    draws = [gibbs_step(mixture, x, np.ones(20), *prior, rng) for _ in range(2000)]
    _, means, covariances = map(np.concatenate, zip(*draws, strict=True))
    size, mean = 20.12, x.mean(0)  # the prior gives a centre 0.12 rows, and a shape 6
    scatter = 6 * shape + 19 * np.cov(x.T) + 20 * 0.12 / size * np.outer(mean, mean)
    exact = stats.invwishart(20 + 6 + 1, scatter)
    np.testing.assert_allclose(covariances.mean(0), exact.mean(), rtol=0.02, atol=0.02)
    np.testing.assert_allclose(covariances.var(0), exact.var(), rtol=0.2)
    np.testing.assert_allclose(means.mean(0), 20 * mean / size, atol=0.03)
    np.testing.assert_allclose(means.var(0), exact.mean().diagonal() / size, rtol=0.1)


def test_a_cluster_that_six_columns_hide_from_the_fit_is_counted():
    x = with_noise(np.random.default_rng(2).normal(np.repeat([0, 3.5], 300)), 6)
    fit = mc.cluster(x, "auto")
    assert len(fit.modes) == 1 and fit.uncertainty().distance > 0.35


def test_rivals_in_the_plane_part_at_the_valley_and_not_where_hills_are_equally_dense():
    weights, variances = np.array([0.5, 0.5]), np.array([0.1, 4])
    (valley,) = mc.NormalMixture(weights, [0, 4], variances).partition.boundaries
    x, means = np.linspace(0, 4, 401), np.array([[0.0, 0], [4, 0]])
    covariances = np.array([np.diag([v, 1]) for v in variances])
    labels = _labels(np.c_[x, 0 * x], weights, means, covariances)
    assert x[labels != labels[0]][0] == pytest.approx(valley, abs=0.05)


def test_a_faint_cluster_in_the_plane_is_doubted():
    penguins = mc.datasets.load("penguins").dropna()
    fit = mc.cluster(penguins[["bill_length_mm", "flipper_length_mm"]], "likely")
    certainty = np.bincount(fit.labels, fit.uncertainty().certainty) / fit.sizes
    assert certainty[fit.evidence.argmin()] < 0.7 < certainty[fit.evidence.argmax()]


def test_rounding_does_not_hide_a_faint_valley_from_the_rivals():
    x = mc.NormalMixture([0.5, 0.5], [0, 2.6], [1, 1]).sample(3000, 0)
    assert mc.cluster(np.round(x / 0.9), 5.0).uncertainty().distance > 0.35


def test_an_interval_reaches_a_valley_at_the_foot_of_a_wall():
    wall = Blend([0.6, 0.4], [stats.gamma(2), stats.gamma(2.5, 5, 0.6)])
    fits = (mc.cluster(wall.sample(2000, i), "auto", n_clusters=2) for i in range(20))
    low, high = np.concatenate([fit.uncertainty().intervals for fit in fits]).T
    (valley,) = wall.partition.boundaries
    assert np.mean((low <= valley) & (valley <= high)) >= 0.85


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e6, 1e12)])
def test_units_do_not_matter(scale, shift):
    plain = mc.cluster(TWO, 0.6).uncertainty()
    moved = mc.cluster(TWO * scale + shift, 0.6 * scale).uncertainty()
    intervals = (moved.intervals - shift) / scale
    np.testing.assert_allclose(intervals, plain.intervals, atol=0.05)
    assert moved.distance == pytest.approx(plain.distance, abs=0.005)


@pytest.mark.parametrize("d", [1, 2])
def test_the_same_rng_gives_the_same_result(d):
    fit = mc.cluster(with_noise(TWO, d), 0.8)
    seeds = (5, np.random.default_rng(5), 6)
    first, again, other = (fit.uncertainty(rng=rng).certainty for rng in seeds)
    assert (first == again).all() and (first != other).any()


def test_copies_of_the_rows_are_no_new_evidence():
    once, often = (mc.cluster(np.repeat(TWO, k), 0.6).uncertainty() for k in (1, 6))
    np.testing.assert_allclose(often.intervals, once.intervals, atol=0.01)


@pytest.mark.parametrize(
    "x",
    [
        np.ones(60),
        np.ones((60, 2)),
        np.repeat([0, 1], 40),
        np.append(np.zeros(99), 1),
        np.append(np.zeros(200), 10 + TWO),
        np.append(TWO, 1e9),
        np.column_stack([TWO, np.ones(400)]),
        np.column_stack([TWO, 2 * TWO]),
        with_noise(TWO, 2).round(),
    ],
)
def test_awkward_samples_get_numbers(x):
    errors = mc.cluster(x, "auto").uncertainty()
    assert errors.certainty.shape == (len(x),) and errors.distance < 0.1
    assert ((errors.certainty >= 0) & (errors.certainty <= 1)).all()
    assert "nan" not in repr(errors)
    if x.ndim == 1:
        assert errors.intervals.shape == (len(errors.fit.modes) - 1, 2)
        assert (np.diff(errors.intervals) > 0).all()


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_fits_stored_by_a_release_have_error_bars(archive):
    with zipfile.ZipFile(archive) as stored:
        names = [name for name in stored.namelist() if name.startswith("pickles/")]
        things = [pickle.loads(stored.read(n)) for n in names if n.endswith(".pickle")]
    fits = [getattr(thing, "clustering_", thing) for thing in things]
    fits = [f for f in fits if isinstance(f, mc.Clustering) and len(f.labels) >= 50]
    assert {1, 2} <= {fit.dimension for fit in fits}
    for fit in fits:
        errors = pickle.loads(pickle.dumps(fit.uncertainty()))
        assert 0 <= errors.distance < 1 and len(errors.certainty) == len(fit.labels)
        if fit.dimension == 1:
            (low, high), cuts = errors.intervals.T, fit.partition.boundaries
            assert ((low <= cuts) & (cuts <= high)).all()


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [
        (49, {}, "too few"),
        (400, {"level": 95}, "level must be"),
        (400, {"level": np.nan}, "level must be"),
        (400, {"level": "0.9"}, "level must be"),
        (400, {"rng": "seed"}, "rng must be"),
    ],
)
def test_bad_input_is_named(n, options, message):
    with pytest.raises(ValueError, match=message):
        mc.cluster(TWO[:n], 0.6).uncertainty(**options)


def test_there_are_no_intervals_in_the_plane():
    with pytest.raises(ValueError, match="one dimension only"):
        _ = mc.cluster(with_noise(TWO, 2), 0.8).uncertainty().intervals


def test_text_and_html_show_each_interval_and_count_those_left_out():
    errors = mc.cluster(100 * TWO, 60).uncertainty(0.9)
    for shown in (repr(errors), errors._repr_html_()):
        assert "90% interval" in shown
        assert "{:.0f} to {:.0f}".format(*errors.intervals[0]) in shown
    many = mc.cluster(TWO, 0.03).uncertainty()
    assert f"Not shown: {len(many.intervals) - 12} more cuts" in repr(many)


def test_a_long_call_shows_progress(monkeypatch, capsys):
    fit = mc.cluster(with_noise(TWO, 2), 0.6)
    monkeypatch.delenv("MODALCLUST_STATIC", raising=False)
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: True, raising=False)
    monkeypatch.setattr(_progress, "DELAY", 0)
    monkeypatch.setattr(_progress, "REFRESH", 0)
    fit.uncertainty()
    assert "uncertainty, rivals 100%" in capsys.readouterr().err
