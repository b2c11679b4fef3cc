"""`cluster(x, "auto")` and `n_clusters`, on kinds of data that people cluster."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import modalclust as mc
from modalclust import studies
from modalclust.sklearn import ModalClustering

ACROSS = [{"bandwidth": "auto"}, {"bandwidth": "likely"}]
SHORT = [1, 2, 3, 101, 102, 103, 201, 202, 203]


def groups(rng, centres, n, sd=1.0):
    centres = np.reshape(centres, (len(centres), -1))
    return np.vstack([rng.normal(c, sd, (n, len(c))) for c in centres])


def places(rng):
    centres = np.repeat([[0, 0], [50, 10], [20, 70]], 400, axis=0)
    return centres + rng.normal(size=centres.shape) * (rng.random((1200, 1)) > 0.7)


def rings(rng):
    angles = rng.uniform(0, 2 * np.pi, 1200)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.repeat([1, 3], [400, 800])[:, None] * circle + groups(
        rng, [[0, 0]], 1200, 0.15
    )


KINDS = {
    "ten groups": (10, lambda r: groups(r, 10 * np.arange(10), 100)),
    "52 groups": (52, lambda r: groups(r, 100 * np.arange(52), 20)),
    "grid": (49, lambda r: groups(r, 10 * np.indices((7, 7)).reshape(2, -1).T, 20)),
    "short list": (3, lambda r: r.permutation(SHORT)),
    "text": (12, lambda r: np.repeat(52 * np.arange(12), 6) + r.integers(-2, 3, 72)),
    "skew": (1, lambda r: r.lognormal(10.5, 0.8, 5000)),
    "widths": (
        2,
        lambda r: np.r_[r.lognormal(3.5, 0.5, 4000), r.lognormal(8.3, 0.45, 6000)],
    ),
    "widths in the plane": (
        2,
        lambda r: np.r_[groups(r, [[0, 0]], 1000, 2), groups(r, [[8, 0]], 1000, 0.4)],
    ),
    "zeros": (2, lambda r: np.r_[np.zeros(1200), r.gamma(4, 10, 800)]),
    "clipped": (2, lambda r: np.minimum(r.normal(200, 45, 100_000), 255).round()),
    "mass at the centre": (
        1,
        lambda r: np.r_[r.normal(size=(1000, 2)), np.zeros((1000, 2))],
    ),
    "places": (3, places),
    "rare group": (2, lambda r: np.r_[r.normal(size=20_000), r.normal(6, 1, 100)]),
    "four columns": (1, lambda r: r.normal(size=(1000, 4))),
    "six columns": (2, lambda r: groups(r, [[2] * 6, [-2] * 6], 50)),
    "uniform": (1, lambda r: r.uniform(size=10_000)),
    "rings": (2, rings),
    "logs of counts": (1, lambda r: np.log1p(r.poisson(8, 1000))),
    "every row thrice": (1, lambda r: np.repeat(r.normal(size=200), 3)),
    "a rounded column": (1, lambda r: np.c_[r.normal(size=500), r.integers(0, 7, 500)]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_count_is_right_on_nine_seeds_in_ten(kind):
    right, draw = KINDS[kind]
    samples = (draw(np.random.default_rng(seed)) for seed in range(100, 110))
    counts = [len(mc.cluster(x, "auto").modes) for x in samples]
    assert counts.count(right) >= 9, counts


def test_a_spike_seen_at_a_wide_bandwidth_is_not_a_second_hill():
    x = KINDS["clipped"][1](np.random.default_rng(7008))
    assert len(mc.cluster(x, "auto").modes) == 2


def test_a_distant_tail_does_not_merge_two_near_hills():
    apart = 0
    for seed in range(100, 110):
        r = np.random.default_rng(seed)
        x = np.r_[r.normal(97, 6, 40), r.normal(158, 10, 48), r.uniform(1000, 2800, 12)]
        apart += len(set(mc.cluster(x, "auto").predict([97, 158]))) == 2
    assert apart >= 9


@pytest.mark.parametrize("d", [1, 2, 4])
def test_one_hill_is_seldom_split(d):
    r = np.random.default_rng(d)
    draws = [r.normal, r.uniform, r.lognormal, lambda size: r.standard_t(3, size)]
    fits = [mc.cluster(draw(size=(60, d)), "auto") for draw in draws * 15]
    assert np.mean([len(fit.modes) == 1 for fit in fits]) >= 0.9


@pytest.mark.parametrize("options", [*ACROSS, {"n_clusters": 4}])
@pytest.mark.parametrize("decimals", [0, 9])
@pytest.mark.parametrize("d", [1, 2, 5])
def test_units_and_row_order_do_not_matter(d, decimals, options):
    r = np.random.default_rng(d)
    x = groups(r, r.normal(0, 12, (3, d)), 80, 2).round(decimals)
    scale, shift, order = (
        10 ** r.uniform(-6, 6, d),
        r.normal(0, 50, d),
        r.permutation(240),
    )
    fit, other = (mc.cluster(y, **options) for y in (x, (x[order] + shift) * scale))
    assert np.array_equal(fit.labels[order], other.labels)
    assert np.allclose(fit.evidence, other.evidence, rtol=1e-4)
    assert np.allclose(fit.modes, other.modes / scale - shift, atol=1e-4)


@pytest.mark.parametrize("options", [*ACROSS, {"n_clusters": 2}])
@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_result_works_like_any_other(d, options):
    model = mc.NormalMixture(
        [0.6, 0.4], np.squeeze([[0] * d, [6] * d]), np.squeeze([np.eye(d)] * 2)
    )
    x = model.sample(500, 0)
    fit = mc.cluster(x, **options)
    assert np.array_equal(fit.predict(x), fit.labels)
    assert fit.predict(fit.modes).tolist() == [0, 1]
    assert fit.predict(np.outer([-1e90, 1e90], [1] * d)).tolist() == [0, 1]
    assert np.allclose(fit.modes, model.modes, atol=0.8)
    assert mc.distance_in_measure(model, fit) < 0.01
    assert fit.density(fit.modes).min() > 0
    stored = pickle.loads(pickle.dumps(fit))
    assert repr(stored) == repr(fit)
    assert np.array_equal(stored.predict(x), fit.labels)
    estimator = ModalClustering(**options).fit(x.reshape(-1, d))
    assert np.array_equal(estimator.labels_, fit.labels)


def test_rings_keep_their_own_points():
    fit = mc.cluster(rings(np.random.default_rng(0)), "auto")
    assert adjusted_rand_score(fit.labels, np.repeat([0, 1], [400, 800])) == 1


@pytest.mark.parametrize(
    ("x", "sizes"),
    [
        ([3.0], [1]),
        ([1, 2], [2]),
        ([[0, 0], [1, 1]], [2]),
        ([0] * 30 + [1] * 20, [30, 20]),
        (np.repeat([1, 5, 20, 100], 30), [30] * 4),
        (np.c_[SHORT, np.ones(9)], [3, 3, 3]),
        (np.c_[SHORT, SHORT], [3, 3, 3]),
        ([*SHORT, 1e99], [3, 3, 4]),
    ],
)
def test_degenerate_samples(x, sizes):
    fit = mc.cluster(x, "auto")
    assert fit.sizes.tolist() == sizes
    assert np.isfinite(fit.evidence).all()


@pytest.mark.parametrize("bandwidth", ["pi1", "auto", 0.2])
@pytest.mark.parametrize("d", [1, 2])
def test_n_clusters_gives_up_the_faintest_valley_first(d, bandwidth):
    x = groups(np.random.default_rng(0), np.outer([0, 30, 34], [1] * d) / d**0.5, 300)
    for k, sizes in [(1, [900]), (2, [300, 600]), (3, [300, 300, 300])]:
        assert np.allclose(mc.cluster(x, bandwidth, n_clusters=k).sizes, sizes, atol=60)
    assert len(mc.cluster(x, bandwidth, n_clusters=4).modes) == 4


def test_clusters_kept_on_request_are_marked_if_weak():
    x = np.random.default_rng(0).normal(size=300)
    assert "lack support" in mc.cluster(x, "auto", n_clusters=3).notes[-1]
    assert "support: chance" in repr(mc.cluster(x, n_clusters=2))
    assert "lack support" in repr(mc.cluster(x, n_clusters=3))


def test_knowing_the_count_does_no_harm_where_valleys_are_faint():
    model = mc.MODELS["M1"]
    samples = [model.sample(1000, seed) for seed in range(12)]
    plain, told = (
        np.mean([mc.distance_in_measure(model, mc.cluster(x, **o)) for x in samples])
        for o in [{}, {"n_clusters": 2}]
    )
    assert told <= plain


@pytest.mark.parametrize("seed", range(6))
def test_no_cluster_lies_between_two_rounded_values(seed):
    x = np.random.default_rng(seed).lognormal(size=300).round()
    assert mc.cluster(x, "auto", n_clusters=3).sizes.min() > 0


@pytest.mark.parametrize("replicate", [1, 14])
def test_each_cluster_on_the_line_is_one_interval(replicate):
    x = mc.MODELS["M3"].sample(1000, studies.replicate_rng(2019, replicate))
    fit = mc.cluster(x, "auto", n_clusters=6)
    assert len(fit.partition) == 6
    assert fit.predict(fit.modes).tolist() == list(range(6))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_clusters": 10}, "across all bandwidths the sample shows only"),
        ({"n_clusters": 2, "bandwidth": 500}, 'only 1 hill.*pass "likely"'),
        ({"n_clusters": 0}, "n_clusters must be a whole number"),
        ({"n_clusters": 2.5}, "n_clusters must be a whole number"),
        ({"bandwidth": "automatic"}, "'auto'"),
    ],
)
def test_what_cannot_be_done_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        mc.cluster(SHORT, **options)


def test_min_size_applies_to_auto():
    x = np.c_[
        np.r_[np.linspace(0, 1, 50), np.linspace(9, 10, 40), 30:30.1:9j], [0] * 99
    ]
    assert mc.cluster(x, "auto").sizes.tolist() == [50, 40, 9]
    fit = mc.cluster(x, "auto", min_size=10)
    assert fit.sizes.tolist() == [50, 49] and len(fit.evidence) == 2
    assert np.array_equal(fit.predict(x), fit.labels)


def test_the_plain_summary_warns_only_when_it_should():
    incomes = np.random.default_rng(0).lognormal(10.5, 0.8, 2000)
    for x, words in [(incomes, "lack support"), (SHORT, "plainly separate")]:
        fit = mc.cluster(x)
        assert words in repr(fit) and '"likely"' in repr(fit)
        assert words in fit._repr_html_() and fit.notes == ()
    assert "Note" not in repr(mc.cluster(mc.datasets.load("faithful")["waiting"]))


def test_the_estimator_refuses_times_and_keeps_names():
    polars = pytest.importorskip("polars")
    durations = pd.to_timedelta([1, 2, None, 9], unit="D")
    for X in (pd.DataFrame({"wait": durations}), durations.to_numpy()[:, None]):
        for call in (mc.cluster, ModalClustering().fit):
            with pytest.raises(TypeError, match=r"timedelta64\(1, 'D'\)"):
                call(X)
    frame = polars.DataFrame({"mass": SHORT, "age": SHORT[::-1]})
    assert ModalClustering("auto").fit(frame).clustering_.columns == ("mass", "age")
