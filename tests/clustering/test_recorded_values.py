"""Values as people record them: a comb is one hill, and a point mass is a cluster."""

import numpy as np
import pytest

import modalclust as mc


def to(step, x):
    return step * np.round(x / step)


def heaped(r, x, shares):
    """Round each value to one of several steps, chosen with these chances."""
    return to(r.choice(list(shares), len(x), p=list(shares.values())), x)


def ratios(r, n, trials, p=0.5):
    d = r.poisson(trials, n).clip(1)
    return r.binomial(d, p) / d


def whole(r, n=2000):
    return r.normal(50, 3, n).round()


def with_mean(x, times=1):
    return np.append(x, [x.mean()] * times)


def lags(r, start, n):
    return np.diff(start + r.normal(0.05, 0.005, n).round(3).cumsum())


ONE_HILL = {
    "inches to cm": lambda r: np.round(2.54 * r.normal(67, 4, 3000).round()),
    "fives": lambda r: heaped(r, r.normal(170, 25, 2000), {5: 0.6, 1: 0.4}),
    "an imputed mean": lambda r: with_mean(whole(r)),
    "finer readings": lambda r: whole(r) + 0.5 * (np.arange(2000) < 100),
    "ratios": lambda r: ratios(r, 5000, 30),
    "round-off": lambda r: lags(r, 1.7e9, 3000),
    "doubling": lambda r: 2.0 ** r.normal(6, 1.5, 500).round(),
    "inches to cm, many": lambda r: np.round(2.54 * r.normal(67, 4, 100_000).round()),
    "pounds to kg": lambda r: np.round(r.normal(170, 30, 30_000).round() / 2.2046),
    "°F to °C": lambda r: np.round((r.normal(60, 12, 20_000).round() - 32) / 1.8),
    "°C to °F": lambda r: np.round(r.normal(15, 7, 20_000).round() * 1.8 + 32),
    "mpg to litres": lambda r: (235.2 / r.normal(32, 5, 3000).round()).round(1),
    "tens and fives": lambda r: heaped(
        r, r.normal(75, 12, 5000), {10: 0.4, 5: 0.3, 1: 0.3}
    ),
    "a slight liking": lambda r: heaped(r, r.normal(40, 12, 50_000), {5: 0.1, 1: 0.9}),
    "even numbers": lambda r: heaped(r, r.normal(120, 15, 4000), {2: 0.7, 1: 0.3}),
    "quarter hours": lambda r: heaped(r, r.gamma(4, 15, 3000), {15: 0.8, 1: 0.2}),
    "half exact": lambda r: heaped(r, r.normal(0, 3, 4000), {1: 0.5, 1e-9: 0.5}),
    "wages": lambda r: heaped(
        r, r.lognormal(10.5, 0.6, 5000), {10_000: 0.2, 5000: 0.3, 1000: 0.4, 1: 0.1}
    ),
    "cigarettes": lambda r: heaped(r, r.gamma(3, 5, 3000), {10: 0.4, 5: 0.3, 1: 0.3}),
    "many imputed means": lambda r: with_mean(whole(r), 200),
    "ratios of few": lambda r: ratios(r, 3000, 12, 0.4),
    "ratios of many": lambda r: ratios(r, 20_000, 100, 0.3),
    "body mass index": lambda r: (
        r.normal(75, 10, 5000).round() / r.normal(1.7, 0.08, 5000).round(2) ** 2
    ),
    "differences": lambda r: (
        (a := r.uniform(0, 99, 3000).round(1)) + whole(r, 3000) / 10 - a
    ),
    "tenfold": lambda r: 10.0 ** r.normal(3, 1, 500).round(),
}
POINT_MASSES = {
    "zeros beside rounded values": (2, lambda r: np.r_[np.zeros(500), whole(r)]),
    "zeros beside heaps": (
        2,
        lambda r: np.r_[
            np.zeros(900), heaped(r, r.gamma(6, 6, 2000), {5: 0.6, 1: 0.4})
        ],
    ),
    "a top code": (2, lambda r: r.normal(50, 18, 4000).round().clip(None, 80)),
    "both limits": (3, lambda r: r.normal(50, 35, 3000).clip(0, 100)),
    "a rare code": (2, lambda r: np.r_[whole(r), [99] * 30]),
    "five places": (
        5,
        lambda r: (
            np.repeat(20 * np.arange(5), 200)
            + r.normal(size=1000) * (r.random(1000) > 0.7)
        ),
    ),
    "narrow groups": (
        8,
        lambda r: r.normal(np.repeat(6 * np.arange(8), 300), 0.7).round(),
    ),
    "uneven levels": (
        6,
        lambda r: np.repeat([1, 7, 30, 33, 90, 200], r.integers(30, 90, 6)),
    ),
    "coarse hills": (2, lambda r: r.normal([0, 4] * 500).round()),
}


def counts(draw, method, seeds=3):
    samples = (draw(np.random.default_rng(seed)) for seed in range(seeds))
    return [len(mc.cluster(x, method).modes) for x in samples]


@pytest.mark.parametrize("method", ["auto", "likely"])
@pytest.mark.parametrize("kind", ONE_HILL)
def test_a_comb_is_one_hill(kind, method):
    assert counts(ONE_HILL[kind], method) == [1] * 3


@pytest.mark.parametrize("kind", list(ONE_HILL)[:7])
def test_a_comb_is_one_hill_in_any_column(kind):
    r = np.random.default_rng(5)
    comb = ONE_HILL[kind](r)[-1000:]
    x = np.c_[r.normal([0, 8] * (len(comb) // 2)), comb]
    assert np.allclose(mc.cluster(x, "auto").shares, [0.5, 0.5], atol=0.01)
    # A long tail in the plane can lose a small likely hill, rounded or not.
    assert np.sort(mc.cluster(x, "likely").shares)[-2:].min() > 0.4


@pytest.mark.parametrize("method", ["auto", "likely"])
@pytest.mark.parametrize("kind", POINT_MASSES)
def test_a_point_mass_or_a_real_gap_is_no_comb(kind, method):
    right, draw = POINT_MASSES[kind]
    assert counts(draw, method) == [right] * 3


@pytest.mark.parametrize("options", [("auto", None), ("likely", None), ("pi1", 2)])
@pytest.mark.parametrize("seed", range(3))
def test_two_groups_in_converted_inches_are_cut_between(seed, options):
    inches = np.random.default_rng(seed).normal(np.repeat([60, 72], [2400, 600]), 2.5)
    fit = mc.cluster(np.round(2.54 * inches.round()), options[0], n_clusters=options[1])
    assert fit.partition.boundaries == pytest.approx([170], abs=4)
    assert "look rounded" in repr(fit)


@pytest.mark.parametrize("seed", range(3))
def test_coins_of_1_2_and_5_lose_at_most_the_last_few_of_their_tail(seed):
    coins = np.outer(10.0 ** np.arange(6), [1, 2, 5]).ravel()
    x = coins[np.random.default_rng(seed).binomial(17, 0.5, 800)]
    assert mc.cluster(x, "likely").shares.max() > 0.98


def test_the_summary_says_how_a_few_levels_were_read():
    fit = mc.cluster(np.repeat([1, 2, 3], [40, 90, 50]), "likely")
    assert fit.sizes.tolist() == [40, 90, 50] and "separate levels" in repr(fit)
