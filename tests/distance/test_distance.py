from itertools import permutations

import numpy as np
import pytest
from scipy import stats

import modalclust as mc
from modalclust import studies

MODEL = mc.MODELS["M3"]


def random_partition(rng):
    return mc.Partition(np.sort(rng.normal(0, 1.2, rng.integers(0, 5))))


def overlap(first, second):
    a, b = (MODEL.cdf([-np.inf, *p.boundaries, np.inf]) for p in (first, second))
    return (np.minimum.outer(a[1:], b[1:]) - np.maximum.outer(a[:-1], b[:-1])).clip(0)


def by_definition(table):
    """Half the least total symmetric difference, padding with empty clusters."""
    size = max(table.shape)
    table = np.pad(table, [(0, size - length) for length in table.shape])
    difference = table.sum(1)[:, None] + table.sum(0) - 2 * table
    return min(difference[range(size), p].sum() for p in permutations(range(size))) / 2


def test_matching_agrees_with_brute_force():
    rng = np.random.default_rng(0)
    for _ in range(200):
        first, second = random_partition(rng), random_partition(rng)
        assert mc.distance_in_measure(MODEL, first, second) == pytest.approx(
            by_definition(overlap(first, second)), abs=1e-14
        )
        table = rng.random(rng.integers(1, 6, 2))
        assert mc.distance_from_overlap(table) == pytest.approx(by_definition(table))


def test_metric_axioms():
    rng = np.random.default_rng(1)
    for _ in range(200):
        a, b, c = (random_partition(rng) for _ in range(3))
        ab, ba, bc, ac, aa = (
            mc.distance_in_measure(MODEL, *pair)
            for pair in [(a, b), (b, a), (b, c), (a, c), (a, a)]
        )
        assert aa == pytest.approx(0, abs=1e-15)
        assert ab == pytest.approx(ba, abs=1e-15)
        assert ac <= ab + bc + 1e-15
        assert (ab > 1e-15) == (len(a) + len(b) > 2)


def test_distance_ignores_shift_and_scale():
    rng = np.random.default_rng(2)
    for _ in range(20):
        shift, scale = rng.normal(0, 50), 10 ** rng.uniform(-3, 3)
        moved = mc.NormalMixture(
            MODEL.weights, shift + scale * MODEL.means, scale**2 * MODEL.variances
        )
        cuts = random_partition(rng).boundaries
        assert mc.distance_in_measure(
            moved, mc.Partition(shift + scale * cuts)
        ) == pytest.approx(mc.distance_in_measure(MODEL, mc.Partition(cuts)), abs=1e-9)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="increasing"):
        mc.Partition([1, 0])
    with pytest.raises(ValueError, match="dimension"):
        mc.distance_in_measure(mc.MODELS["M6"], mc.Partition([0]))
    with pytest.raises(ValueError, match="not list"):
        mc.distance_in_measure(MODEL, [0, 1])
    with pytest.raises(ValueError, match="NormalMixture"):
        mc.distance_in_measure("M1", mc.Partition([0]))
    with pytest.raises(ValueError, match="negative"):
        mc.distance_from_overlap([[1, -1]])


def test_a_blend_of_normals_weighs_points_as_the_mixture_does():
    blend = studies.Blend([0.3, 0.7], [stats.norm(0, 1), stats.norm(5, 2)])
    mixture, cut = mc.NormalMixture([0.3, 0.7], [0, 5], [1, 4]), mc.Partition([3.0])
    exact = mc.distance_in_measure(mixture, cut)
    assert mc.distance_in_measure(blend, cut) == pytest.approx(exact, abs=1e-4)
