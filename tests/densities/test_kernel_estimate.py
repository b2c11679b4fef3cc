import numpy as np
import pytest
from scipy import integrate, optimize, stats

import modalclust as mc
from modalclust._bandwidths.critical import critical_bandwidth
from modalclust._bandwidths.pilot import Pilot
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._densities.batch import BinnedBatch, BinnedRows
from modalclust._densities.binned import BinnedSample, linear_bins


def exact_valleys(x, h):
    grid = np.linspace(x.min(), x.max(), 2001)
    slope = mc.kernel_estimate(x, h, grid, 1)
    return [
        optimize.brentq(lambda t: mc.kernel_estimate(x, h, t, 1), *grid[i : i + 2])
        for i in np.flatnonzero((slope[:-1] < 0) & (slope[1:] >= 0))
    ]


def test_exact_estimate_matches_scipy():
    x, points = mc.MODELS["M2"].sample(3000, 0), np.linspace(-3, 3, 200)
    expected = stats.gaussian_kde(x, 0.3 / x.std(ddof=1))(points)
    assert mc.kernel_estimate(x, 0.3, points) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_exact_derivatives_match_differences(order):
    x, points = mc.MODELS["M2"].sample(50, 0), np.linspace(-2, 2, 9)
    low, high = (
        mc.kernel_estimate(x, 0.3, points + d, order - 1) for d in (-1e-6, 1e-6)
    )
    slope = mc.kernel_estimate(x, 0.3, points, order)
    assert slope == pytest.approx((high - low) / 2e-6, rel=1e-6)


@pytest.mark.parametrize("order", range(4))
@pytest.mark.parametrize("h", [0.02, 0.3, 5])
def test_binned_matches_exact(order, h):
    x = np.append(mc.MODELS["M5"].sample(200, 1), 1e6)
    grid, values = mc.binned_estimate(x, h, order)
    exact = mc.kernel_estimate(x, h, grid, order)
    assert abs(values - exact).max() < 1e-3 * abs(exact).max()
    assert (np.diff(grid) > 0).all()


@pytest.mark.parametrize("seed", range(10))
def test_both_fast_paths_find_the_exact_valleys(seed):
    x, h = mc.MODELS[f"M{seed % 5 + 1}"].sample(150, seed), 0.12 + 0.02 * seed
    exact = exact_valleys(x, h)
    assert mc.cluster(x, h).partition.boundaries == pytest.approx(exact, abs=h / 200)

    grid = np.linspace(-6, 6, 2401)
    counts = linear_bins((x + 6) / 0.005, len(grid))
    found = BinnedBatch(grid, counts[None]).valleys([h], mc.GAUSSIAN.slope)[0, 0]
    assert found == pytest.approx(exact, abs=h / 200)


def awkward_rows(n):
    rng = np.random.default_rng(n)
    rows = [model.sample(n, rng) for model in (mc.MODELS["M2"], mc.MODELS["M5"])]
    rows += [rng.normal(size=n), 5e4 + 1e3 * rows[1], 1e-3 * rows[0], rows[1].round(1)]
    rows += [rng.standard_cauchy(n), np.append(rows[0][1:], 1e5), rng.random(n)]
    return np.sort(rows)


@pytest.mark.parametrize("n", [2, 30, 2000])
@pytest.mark.parametrize("width", [0.002, 0.05, 0.3, 4])
def test_rows_give_what_each_sample_gives_alone(n, width):
    rows = awkward_rows(n)
    h = width * np.median(abs(rows - np.median(rows, 1, keepdims=True)), 1)
    together = BinnedRows(rows)
    for x, each, valleys, mean in zip(
        rows, h, together.valleys(h), together.sample_mean(h, 6), strict=True
    ):
        alone = BinnedSample(x, each)
        expected = alone.modes_and_valleys()[1]
        assert valleys[np.isfinite(valleys)] == pytest.approx(expected, abs=each * 1e-6)
        assert mean == pytest.approx(alone.sample_mean(6), rel=1e-7)


def test_bandwidths_found_together_match_those_found_alone():
    rows = awkward_rows(150)
    together = BinnedRows(rows)
    for order in range(4):
        alone = [two_stage_plugin(x, order) for x in rows]
        found = two_stage_plugin(rows, order, together.sample_mean)
        assert found == pytest.approx(alone, rel=1e-7)
    found = critical_bandwidth(rows, together.valleys)
    assert found == pytest.approx([critical_bandwidth(x) for x in rows], rel=1e-7)


def test_the_pilot_leaves_out_no_point_that_matters():
    for x in awkward_rows(150):
        valleys = Pilot(x).valleys
        exact = mc.kernel_estimate(x, two_stage_plugin(x, 3), valleys.locations, 3)
        assert valleys.third == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("kernel", [mc.GAUSSIAN, mc.COMPACT])
def test_a_ladder_gives_what_each_bandwidth_gives_alone(kernel):
    grid, ladder = np.linspace(-6, 6, 1201), [0.6, 0.1, 30, 0.3, 2.5, 0.3]
    samples = [mc.MODELS["M5"].sample(100, seed) for seed in range(6)]
    counts = np.array([linear_bins((x + 6) / 0.01, len(grid)) for x in samples])
    tables = BinnedBatch(grid, counts).valleys(ladder, kernel.slope)
    for h, table in zip(ladder, tables, strict=True):
        for row, valleys in zip(counts, table, strict=True):
            alone = BinnedBatch(grid, row[None]).valleys([h], kernel.slope)[0, 0]
            assert valleys[np.isfinite(valleys)] == pytest.approx(alone, abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_mean_shift_ends_at_the_mode_of_its_interval(seed):
    x = mc.MODELS["M5"].sample(150, seed)
    fit = mc.cluster(x, 0.2)
    assert mc.mean_shift(x, 0.2) == pytest.approx(fit.modes[fit.labels], abs=2e-3)


@pytest.mark.parametrize("h", [1.5, 3.3, 15.9, 31.7, 32.5, 64.2])
def test_a_plateau_is_one_cluster(h):
    assert len(mc.cluster(np.arange(2000), h).modes) == 1


@pytest.mark.parametrize("kernel", [mc.GAUSSIAN, mc.COMPACT])
def test_kernel_constants_match_their_slopes(kernel):
    x = np.linspace(-10, 10, 200_001)
    slope = kernel.slope(x)
    assert integrate.trapezoid(-x * slope, x) == pytest.approx(1)
    assert integrate.trapezoid(-(x**3) * slope / 3, x) == pytest.approx(
        kernel.second_moment
    )
    assert integrate.trapezoid(slope**2, x) == pytest.approx(kernel.slope_roughness)


@pytest.mark.parametrize(
    "x, h, order, cause",
    [([], 1, 0, "empty"), ([1], 0, 0, "h must"), ([1], 1, -1, "order"),
     ([[1, 2], [3, 4]], 1, 0, "one-dimensional")],
)  # fmt: skip
def test_bad_arguments_are_named(x, h, order, cause):
    with pytest.raises(ValueError, match=cause):
        mc.kernel_estimate(x, h, 0, order)
    with pytest.raises(ValueError, match=cause):
        mc.binned_estimate(x, h, order)
