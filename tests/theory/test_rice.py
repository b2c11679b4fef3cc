"""Rice's approximation: against a plain version, its limits, and simulation."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtr

import modalclust as mc
from modalclust import studies
from modalclust._theory.rice_moments import mixture_moments

PAPER = [f"M{k}" for k in range(1, 6)]
AWKWARD = {
    "symmetric": mc.NormalMixture([0.5, 0.5], [-1.5, 1.5], [1, 1]),
    "nearly merged": mc.NormalMixture([0.5, 0.5], [-1.1, 1.1], [1, 1]),
    "needle": mc.NormalMixture([0.8, 0.2], [0, 1.5], [1, 0.02**2]),
    "shoulder": mc.NormalMixture([0.5, 0.2, 0.3], [0, 2.4, 8], [1, 0.8, 1]),
    "five": mc.NormalMixture(
        [0.3, 0.1, 0.25, 0.15, 0.2], [0, 3, 6, 9, 14], [1, 0.2, 0.6, 0.3, 2]
    ),
}
MIXTURES = {**{name: mc.MODELS[name] for name in PAPER}, **AWKWARD}


def as_blend(model):
    parts = zip(model.means, np.sqrt(model.variances), strict=True)
    return studies.Blend(model.weights, [stats.norm(*part) for part in parts])


def plain_edm(model, n, h):
    """The formula as Chapter 10 states it, by brute force on a fine grid."""
    reach = 7 * np.sqrt(model.variances)
    x = np.linspace((model.means - reach).min(), (model.means + reach).max(), 30_000)
    smoothed = mc.NormalMixture(model.weights, model.means, model.variances + h * h)
    spikes = (
        smoothed.partition.boundaries[:, None] + np.sinh(np.arange(-8, 8, 0.01)) / 1e4
    )
    x = np.union1d(x, spikes)
    a, b, aa, ab, bb = mixture_moments(model, x, np.array(h))
    mu1, mu2 = a / h**2, b / h**3
    v1, c, v2 = (aa - a * a) / h**4, (ab - a * b) / h**5, (bb - b * b) / h**6
    mean, variance = mu2 - c * mu1 / v1, (v2 - c * c / v1).clip(0) / n
    rho = stats.norm.pdf(0, mu1, np.sqrt(v1 / n)) * (mc.psi(mean, variance) + mean) / 2
    so_far = cumulative_trapezoid(rho, x, initial=0)

    edges = model.cdf([-np.inf, *model.partition.boundaries, np.inf])
    masses = np.diff(edges).round(9)
    at_median = np.interp(edges[:-1] + masses / 2, model.cdf(x), so_far)
    medians = np.interp(edges[:-1] + masses / 2, model.cdf(x), x)
    t, omega = mu1 * np.sqrt(n / v1), np.sqrt(variance * n / v1)
    lost = np.zeros((len(masses), 2))
    for j, mass in enumerate(masses):
        left = [k for k in range(j) if masses[k] >= mass][-1:]
        right = [k for k in range(j + 1, len(masses)) if masses[k] > mass][:1]
        for k in left + right:
            chance = max(1 - abs(at_median[k] - at_median[j]), 0)
            if abs(j - k) == 1:
                on = (x > medians[min(j, k)]) & (x < medians[max(j, k)])
                curves = x, t, omega, mean / np.sqrt(variance + 1e-300), rho
                valley = model.partition.boundaries[min(j, k)]
                chance = plain_no_valley(*(each[on] for each in curves), valley)
            lost[j, int(k > j)] = chance
    own = model.predict(x)
    far = lost[own, (x < medians[own]).astype(int)]
    chance = lost[own].sum(1) + (1 - far) * abs(so_far - at_median[own])
    return np.trapezoid(model.pdf(x) * np.minimum(chance, 1), x)


def plain_no_valley(x, t, omega, climb, rho, valley):
    """Group by the sign at each checkpoint, with a fine sum over the steepness."""
    phase, m = cumulative_trapezoid(omega, x, initial=0), np.searchsorted(x, valley)
    counts, z = rho * np.gradient(x), np.linspace(-5, 5, 101)[:, None]
    often = np.maximum(climb + z, 0) * np.exp(-z * z / 2) + 1e-300
    chances = [max(1 - counts.sum(), 0)]
    for y in t[:m].argmin(), m + t[m:].argmax():
        lag = np.where(x < x[y], 1, -1) * abs(phase[y] - phase).clip(0.01, 50)
        r, lean = np.exp(-(lag**2) / 6) * [1 - lag**2 / 3, lag - lag**3 / 9]
        above = ndtr((t[y] - r * t + lean * z) / np.sqrt(1 - r**2 - lean**2))
        share = (often * above).sum(0) / often.sum(0)
        clear = 0
        for group, within in (ndtr(t[y]), share), (ndtr(-t[y]), 1 - share):
            sides = [part.sum() for part in np.split(counts * within, [y])]
            if group > max(sides):
                clear += group * (1 - sides[0] / group) * (1 - sides[1] / group)
        chances.append(clear)
    return max(chances)


@pytest.mark.parametrize("h", [0.02, 0.3, 5])
def test_the_moments_are_the_integrals_that_define_them(h):
    model, x = mc.MODELS["M3"], np.array([-1.0, 0.3, 2.5])
    data = np.linspace(-7, 7, 20_001)
    u = (x[:, None] - data) / h
    a, b = -u * stats.norm.pdf(u), (u * u - 1) * stats.norm.pdf(u)
    products = np.array([a, b, a * a, a * b, b * b])
    expected = np.trapezoid(products * model.pdf(data), data)
    np.testing.assert_allclose(mixture_moments(model, x, np.array(h)), expected, 1e-7)


@pytest.mark.parametrize("name", MIXTURES)
@pytest.mark.parametrize("n", [30, 1000, 10**6, 10**10])
def test_the_quadrature_agrees_with_brute_force(name, n):
    model = MIXTURES[name]
    h = mc.rice_bandwidth(model, n) * np.array([0.3, 0.9, 4])
    expected = [plain_edm(model, n, each) for each in h]
    np.testing.assert_allclose(mc.rice_edm(model, n, h), expected, rtol=0.015)


@pytest.mark.parametrize("name", MIXTURES)
@pytest.mark.parametrize("n", [30, 10_000, 10**10])
def test_a_blend_of_normals_is_a_normal_mixture(name, n):
    model = MIXTURES[name]
    h = mc.rice_bandwidth(model, n) * np.array([0.01, 0.3, 0.9, 4, 100])
    found = mc.rice_edm(as_blend(model), n, h)
    np.testing.assert_allclose(found, mc.rice_edm(model, n, h), 0.025, atol=1e-6)


@pytest.mark.parametrize("name", PAPER)
def test_it_tends_to_the_aedm(name):
    model = mc.MODELS[name]
    for n, tolerance in [(10**10, 0.04), (10**14, 0.01)]:
        h = mc.aedm_bandwidth(model, n)
        assert mc.rice_edm(model, n, h) == pytest.approx(
            mc.aedm(model, n, h), tolerance
        )


def test_it_is_within_a_tenth_of_the_twenty_simulated_cells():
    cells = studies.stored("univariate").query(
        "n > 100 & bandwidth in ['AEDM', 'MISE1']"
    )
    oracles = {"AEDM": mc.aedm_bandwidth, "MISE1": mc.gradient_mise_bandwidth}
    assert len(cells) == 20
    for cell in cells.itertuples():
        model = mc.MODELS[cell.model]
        found = mc.rice_edm(model, cell.n, oracles[cell.bandwidth](model, cell.n))
        assert found == pytest.approx(cell.mean, rel=0.1), cell


@pytest.mark.parametrize(("half_gap", "n"), [(1.2, 1000), (1.1, 1000), (1.1, 10_000)])
def test_it_holds_on_a_shallow_valley(half_gap, n):
    model = mc.NormalMixture([0.5, 0.5], [-half_gap, half_gap], [1, 1])
    h = mc.rice_bandwidth(model, n)
    (simulated,) = studies.edm_curve(model, n, [h], 500, progress=False).mean
    assert mc.rice_edm(model, n, h) == pytest.approx(simulated, rel=0.15)


def test_the_random_study_is_of_this_formula():
    for row in studies.stored("mixtures")[::23].itertuples():
        model = studies.random_mixture(row.mixture)
        assert mc.rice_bandwidth(model, row.n) == pytest.approx(row.h, rel=1e-3)
        assert mc.rice_edm(model, row.n, row.h) == pytest.approx(row.mean, rel=0.2)


def test_the_named_study_is_centred_on_this_formula_s_bandwidth():
    densities = {**mc.MODELS, **studies.SECOND_SUITE}
    for row in studies.stored("rice").query("rung == 0 and n == 100").itertuples():
        best = mc.rice_bandwidth(densities[row.model], row.n)
        assert best == pytest.approx(row.h, rel=1e-3), row.model


@pytest.mark.parametrize("n", [10**9, 10**14])
def test_heavy_tails_and_a_huge_sample_give_a_number(n):
    model = studies.Blend([0.6, 0.4], [stats.t(1.5), stats.t(1.5, loc=4)])
    found = mc.rice_edm(model, n, [0.02, 0.2, 0.4])
    assert ((found > 0) & (found < mc.rice_edm(model, 10**4, [0.02, 0.2, 0.4]))).all()


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1000, 50_000), (1e12, -1e13)])
@pytest.mark.parametrize("kind", [lambda model: model, as_blend])
def test_units_do_not_matter(kind, scale, shift):
    model, h = mc.MODELS["M5"], np.array([0.05, 0.2, 0.6])
    moved = mc.NormalMixture(
        model.weights, scale * model.means + shift, scale**2 * model.variances
    )
    model, moved = kind(model), kind(moved)
    expected = mc.rice_edm(model, 500, h)
    np.testing.assert_allclose(mc.rice_edm(moved, 500, scale * h), expected, 2e-3)
    best = mc.rice_bandwidth(model, 500)
    assert mc.rice_bandwidth(moved, 500) == pytest.approx(scale * best, 0.01)


@pytest.mark.parametrize(
    "model",
    [
        *AWKWARD.values(),
        studies.SECOND_SUITE["two betas"],
        studies.Blend([0.7, 0.3], [stats.cauchy(), stats.cauchy(8)]),
        studies.Blend([0.7, 0.3], [stats.gamma(0.5), stats.uniform(9)]),
    ],
)
def test_extreme_bandwidths_lose_everything_or_all_but_one_cluster(model):
    masses = np.diff(model.cdf([-np.inf, *model.partition.boundaries, np.inf]))
    found = mc.rice_edm(model, 1000, [1e-300, 1e300])
    np.testing.assert_allclose(found, [1, 1 - masses.max()], atol=0.01)


@pytest.mark.parametrize("name", MIXTURES)
@pytest.mark.parametrize("n", [30, 1000, 10**8])
def test_the_minimiser_is_global(name, n):
    model = MIXTURES[name]
    least = mc.rice_edm(model, n, np.geomspace(1e-3, 30, 300)).min()
    assert mc.rice_edm(model, n, mc.rice_bandwidth(model, n)) <= least * 1.001


def test_far_hills_get_a_bandwidth_between_their_width_and_their_distance():
    model = mc.NormalMixture([0.5, 0.5], [0, 1e4], [1, 1])
    h = mc.rice_bandwidth(model, 200)
    assert 3 < h < 3000
    assert mc.rice_edm(model, 200, h) < 1e-9


def test_it_broadcasts_like_the_aedm():
    model, h = mc.MODELS["M2"], np.geomspace(0.05, 1, 60).reshape(3, 20)
    found = mc.rice_edm(model, 1000, h)
    assert found.shape == h.shape
    assert isinstance(mc.rice_edm(model, 1000, 0.2), float)
    assert mc.rice_edm(model, 1000, h[2, 7]) == pytest.approx(found[2, 7], 1e-12)
    assert mc.rice_edm(model, 1000, []).shape == (0,)


@pytest.mark.parametrize(
    "model", [mc.NormalMixture([1], [0], [1]), studies.SECOND_SUITE["gamma"]]
)
def test_one_mode_has_an_error_but_no_minimiser(model):
    assert (np.diff(mc.rice_edm(model, 500, [0.1, 0.2, 0.4, 0.8])) < 0).all()
    with pytest.raises(ValueError, match="one mode"):
        mc.rice_bandwidth(model, 500)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("M1", 100, 0.2), "NormalMixture"),
        ((mc.MODELS["M6"], 100, 0.2), "dimension"),
        ((mc.MODELS["M1"], 0.5, 0.2), "whole number"),
        ((mc.MODELS["M1"], 100, [0.2, 0]), "positive"),
        ((mc.MODELS["M1"], 100, np.nan), "finite"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        mc.rice_edm(*arguments)
