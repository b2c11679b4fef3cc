"""The parts of the search across bandwidths, each against a plain version."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import modalclust as mc
from modalclust._evidence import line
from modalclust._evidence.frame import Frame
from modalclust._evidence.graph import Graph
from modalclust._evidence.hills import drain
from modalclust._evidence.landscape import landscapes
from modalclust._evidence.survey import Survey
from modalclust._graphs import pieces


@pytest.mark.parametrize(("n", "d"), [(300, 1), (800, 2), (6000, 2), (500, 6)])
def test_counts_are_kernel_sums_less_one(n, d):
    points = np.random.default_rng(d).standard_t(4, (n, d))
    graph = Graph(points)
    squares = cdist(graph.nodes[::20], points, "sqeuclidean")
    for landscape in landscapes(points, graph, 0.02):
        exact = np.exp(squares / (-2 * landscape.h**2)).sum(1) - 1
        # Pooling moves a count by a small part of its noise, or of itself.
        allowed = 0.3 * np.sqrt(exact.clip(1)) + 0.04 * d * exact.clip(0)
        assert (np.abs(landscape.counts[::20] - exact.clip(0)) <= allowed).all()


def test_each_pass_is_the_highest_way_to_a_higher_peak():
    rng = np.random.default_rng(0)
    graph = Graph(np.r_[rng.normal(size=(60, 2)), rng.normal(9, 1, (30, 2))])
    heights = rng.random(90)
    edges = graph.edges[:, np.argsort(-heights[graph.edges].min(0), kind="stable")]
    passes, (lower, _) = drain(edges, heights)
    assert sorted(lower) == sorted(np.argsort(heights)[:-1])
    for edge, peak in zip(passes, lower, strict=True):
        before, after = (pieces(edges[:, :end], 90) for end in (edge, edge + 1))
        assert heights[before == before[peak]].max() == heights[peak]
        assert heights[after == after[peak]].max() > heights[peak]


@pytest.mark.parametrize("seed", range(4))
def test_evidence_is_the_textbook_ratio_on_the_line(seed):
    n, h = 2000, 0.3
    x = mc.NormalMixture([0.6, 0.4], [0, 3.5], [1, 1]).sample(n, seed)
    fit = mc.cluster(x, h, n_clusters=2)
    rise = np.sqrt(fit.density(fit.modes)) - np.sqrt(
        fit.density(fit.partition.boundaries)
    )
    assert np.allclose(
        fit.evidence, rise / np.sqrt(1 / (4 * np.pi**0.5 * n * h)), rtol=0.06
    )


def test_evidence_has_the_spread_of_a_standard_error():
    model = mc.NormalMixture([0.5, 0.5], [[0, 0], [4, 0]], [np.eye(2)] * 2)
    fits = [mc.cluster(model.sample(800, s), 0.6, n_clusters=2) for s in range(30)]
    assert 0.6 < np.std([fit.evidence[0] for fit in fits]) < 1.3


@pytest.mark.parametrize("seed", range(12))
def test_the_general_survey_proves_the_hills_that_the_plain_line_does(seed):
    r = np.random.default_rng(seed)
    k = seed % 4 + 1
    sds = 4 ** r.random(k)
    means = np.cumsum(3.5 * (sds + np.roll(sds, 1)))
    frame = Frame(r.normal(means, sds, (150, k)).reshape(-1, 1))
    plain = line.separate_hills(list(line.views(frame.points[:, 0], 1.0)))
    survey = Survey(frame)
    general = sorted(survey.separate_hills(), key=lambda hill: hill.peak)
    assert len(general) == len(plain) == (k if k > 1 else 0)
    for hill, view in zip(general, plain, strict=True):
        assert view.start <= np.median(survey.graph.nodes[hill.nodes]) <= view.stop
        assert hill.strength == pytest.approx(view.evidence / view.bar, rel=0.15)
