"""Mixtures, mean shift and bandwidth matrices in several dimensions."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import modalclust as mc
from modalclust._bandwidths import functionals
from modalclust.multivariate import Grid, GridShift, matrix_mise, mise_matrix

PEERS = Path(__file__).parents[1] / "peers"
KS = [json.loads(line) for line in (PEERS / "ks_mean_shift.jsonl").open()]
M6, M7 = mc.MODELS["M6"], mc.MODELS["M7"]
both_models = pytest.mark.parametrize("model", [M6, M7], ids=["M6", "M7"])


def peer_sample(case):
    name = Path(case["file"])
    if name.parts[0] == "data":
        return mc.datasets.load(name.stem).to_numpy(float)
    return pd.read_csv(PEERS / "samples" / name.name).to_numpy()


def mismatch(first, second):
    return mc.distance_from_overlap(pd.crosstab(first, second)) / len(first)


def exact_labels(x, H, points):
    """Plain mean shift; ends that round to the same place share a label."""
    ends = mc.mean_shift(x, H, points) / np.sqrt(np.diag(H))
    return np.unique(ends.round(2), axis=0, return_inverse=True)[1].ravel()


@pytest.mark.parametrize(
    "model, masses", [(M6, [0.498, 0.502]), (M7, [0.428, 0.445, 0.127])]
)
def test_cluster_masses_match_an_independent_computation(model, masses):
    grid = Grid(model)
    found = np.bincount(model.predict(grid.points), grid.masses)
    assert found == pytest.approx(masses, abs=0.002)


@both_models
def test_population_labels_follow_the_gradient_flow(model):
    parts = [
        (weight, stats.multivariate_normal(mean, covariance))
        for weight, mean, covariance in zip(
            model.weights, model.means, model.variances, strict=True
        )
    ]

    def velocity(_, flat):
        x = flat.reshape(-1, 2)
        heights = [weight * part.pdf(x)[:, None] for weight, part in parts]
        pulls = [(part.mean - x) @ np.linalg.inv(part.cov) for _, part in parts]
        return (sum(map(np.multiply, heights, pulls)) / sum(heights)).ravel()

    x = model.sample(300, 0)
    ends = integrate.solve_ivp(velocity, (0, 40), x.ravel(), rtol=1e-8).y[:, -1]
    np.testing.assert_allclose(ends, model.modes[model.predict(x)].ravel(), atol=1e-3)


@pytest.mark.parametrize("case", KS, ids=lambda case: Path(case["file"]).stem)
def test_labels_match_ks(case):
    fit = mc.cluster(peer_sample(case), case["H"])
    assert mismatch(fit.labels, np.array(case["labels"])) <= 0.01


@both_models
@pytest.mark.parametrize("n", [300, 3000])  # the larger sample is binned
def test_cluster_matches_exact_mean_shift(model, n):
    x, new = model.sample(n, 1), model.sample(600, 2)
    fit = mc.cluster(x)
    assert mismatch(fit.predict(new), exact_labels(x, fit.bandwidth, new)) < 0.005
    assert (np.diff(fit.modes[:, 0]) >= 0).all()


@pytest.mark.parametrize("d", [3, 4, 6])
def test_higher_dimensions(d):
    model = mc.NormalMixture([0.6, 0.4], [[0] * d, [4] * d], [np.eye(d)] * 2)
    x = model.sample(250, d)
    fit = mc.cluster(x)
    assert mismatch(fit.labels, exact_labels(x, fit.bandwidth, x)) < 0.005
    # Clusters may split, but none may straddle the two hills.
    assert (pd.crosstab(fit.labels, model.predict(x)).min(axis=1) == 0).all()
    assert mc.distance_in_measure(model, mc.cluster(x, 1.5)) < 0.01


@pytest.mark.parametrize(("n", "d"), [(1500, 3), (25_000, 3), (1500, 4), (1500, 6)])
@pytest.mark.parametrize("shape", ["normal", "skewed"])
def test_the_short_cuts_of_a_large_sample_match_exact_mean_shift(n, d, shape):
    rng = np.random.default_rng(n + d)
    x = rng.normal(size=(n, d)) if shape == "normal" else rng.gamma(2, size=(n, d))
    x = (x + 3 * (rng.random((n, 1)) < 0.4)) * 10.0 ** np.arange(d)
    fit, some = mc.cluster(x), slice(0, 300 if n < 2000 else 100)
    ends = mc.mean_shift(x, fit.bandwidth, x[some])
    errors = (ends - fit.modes[fit.labels[some]]) / np.sqrt(fit.bandwidth.diagonal())
    assert np.mean(np.abs(errors).max(1) < 0.1) >= 0.99
    assert np.array_equal(fit.predict(x[some]), fit.labels[some])


def test_an_image_of_four_colours():
    colours = np.array([[255, 0, 0], [0, 255, 0], [0, 0, 255], [250, 250, 250]])
    pixels = colours[np.arange(40_000) % 4].astype(np.uint8)
    fit = mc.cluster(pixels, 20)
    np.testing.assert_allclose(fit.modes[fit.labels], pixels, atol=1e-6)
    assert len(fit.modes) == 4


@both_models
@pytest.mark.parametrize("matrix", ["scalar", "full"])
def test_grid_shift_matches_exact_mean_shift(model, matrix):
    grid, H = Grid(model), mise_matrix(model, 100, matrix)
    samples = np.array([model.sample(100, seed) for seed in range(1, 4)])
    shift, heavy = GridShift(grid, H), grid.masses > 1e-5
    for x, labels in zip(samples, shift.labels(samples), strict=True):
        assert (labels == shift.labels(x)).all()
        exact = np.zeros_like(labels)
        exact[heavy] = exact_labels(x, H, grid.points[heavy])
        assert grid.distance(exact, labels * heavy) < 0.005


def test_ends_after_a_few_steps_match_plain_steps():
    grid, x = Grid(M7), M7.sample(500, 0)
    points = grid.points[grid.masses > 1e-4]
    for _ in range(3):
        weights = np.exp(((points[:, None] - x) ** 2).sum(2) / (-2 * 0.4**2))
        points = weights @ x / weights.sum(1, keepdims=True)
    ends = GridShift(grid, 0.4).ends(x, 3)[grid.masses > 1e-4]
    np.testing.assert_allclose(ends, points, atol=0.02)


def test_distance_matches_a_closed_form():
    """Two round hills meet on a straight line, so a shift sweeps out a known mass."""

    def pair(offset):
        means = [[offset - 2, 0], [offset + 2, 0]]
        return mc.NormalMixture([0.5, 0.5], means, [np.eye(2)] * 2)

    margin = mc.NormalMixture([0.5, 0.5], [-2, 2], [1, 1])
    expected = margin.cdf(0.7) - 0.5
    assert mc.distance_in_measure(pair(0), pair(0.7)) == pytest.approx(
        expected, abs=5e-4
    )


def test_mise_matrix_matches_ks():
    expected = [[0.07831, 0.03781], [0.03781, 0.10710]]
    np.testing.assert_allclose(mise_matrix(M7, 1000), expected, atol=6e-6)


def test_matrix_mise_matches_simulation():
    grid, H, n = Grid(M7, 61), np.array([[0.2, 0.05], [0.05, 0.3]]), 30
    errors = []
    for seed in range(150):
        estimate = mc.NormalMixture(np.full(n, 1 / n), M7.sample(n, seed), [H] * n)
        excess = (estimate.pdf(grid.points) - M7.pdf(grid.points)).reshape(61, 61)
        # By Parseval's identity, which is exact for so smooth a function.
        fx, fy = (2 * np.pi * np.fft.fftfreq(61, step) for step in grid.spacing)
        power = np.abs(np.fft.fft2(excess)) ** 2 * (fx[:, None] ** 2 + fy**2)
        errors.append(power.sum() * grid.spacing.prod() / 61**2)
    assert abs(np.mean(errors) - matrix_mise(M7, n, H)) < 3 * stats.sem(errors)


def test_matrix_mise_on_the_line_is_the_univariate_one():
    model = mc.MODELS["M2"]
    assert matrix_mise(model, 500, 0.2) == pytest.approx(
        mc.gradient_mise(model, 500, 0.2)
    )


def test_binned_functional_matches_all_pairs(monkeypatch):
    x, G = M7.sample(400, 0), np.array([[0.4, 0.1], [0.1, 0.5]])
    binned = functionals.estimate_functional(x, G, 6)
    monkeypatch.setattr(functionals, "EXACT_ROWS", 400)
    exact = functionals.estimate_functional(x, G, 6)
    np.testing.assert_allclose(binned, exact, atol=0.02 * np.abs(exact).max())


@pytest.mark.parametrize("axes", [(0,) * 6, (0, 1, 1, 2, 2, 2), (0, 0, 1, 2) * 2])
def test_functional_is_the_mean_derivative_over_all_pairs(axes):
    x, sds = np.random.default_rng(0).normal(size=(30, 3)), [0.5, 0.8, 1.3]
    factors = [
        mc.kernel_estimate([0], sds[k], x[:, None, k] - x[:, k], axes.count(k))
        for k in range(3)
    ]
    found = functionals.estimate_functional(x, np.diag(sds) ** 2, len(axes))
    assert found[axes] == pytest.approx(np.prod(factors, axis=0).mean(), rel=1e-8)


@pytest.mark.parametrize("d", [2, 3])
def test_plugin_matrix_follows_any_linear_map(d):
    rng = np.random.default_rng(d)
    x = rng.normal(size=(150, d)) + 4 * (rng.random((150, 1)) < 0.4)
    turn = rng.normal(size=(d, d))
    moved = mc.select_bandwidth(x @ turn.T + 100)
    np.testing.assert_allclose(moved, turn @ mc.select_bandwidth(x) @ turn.T, rtol=1e-3)


@both_models
def test_plugin_matrix_approaches_the_oracle(model):
    def error(n):
        H = mc.select_bandwidth(model.sample(n, 0))
        ratios = np.linalg.eigvals(np.linalg.solve(mise_matrix(model, n), H))
        return np.abs(np.sqrt(ratios) - 1).max()

    assert error(200_000) < min(error(2000) / 2, 0.1)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: mc.cluster(M6.sample(50, 0), "ab1"), "one dimension only"),
        (lambda: mc.cluster(M6.sample(50, 0), "bootstrap"), "one dimension only"),
        (lambda: mc.cluster(np.zeros((20_001, 4))), "limit in 4"),
        (lambda: mise_matrix(M6, 100, "banded"), "scalar, diagonal, full"),
        (lambda: Grid(mc.MODELS["M1"]), "dimension 2"),
        (lambda: GridShift(Grid(M6), 0.05), "cells wide"),
        (lambda: GridShift(Grid(M6), 0.5).labels(np.zeros((9, 3))), "shape"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
