"""The two simple rivals of the bootstrap selector."""

import numpy as np
import pytest

import modalclust as mc
from modalclust import studies
from modalclust.studies._runs import _fitted_valleys
from modalclust.studies._store import find_run


def test_a_fitted_mixture_finds_the_valleys_of_a_normal_mixture():
    model = mc.MODELS["M5"]
    found = _fitted_valleys(50 + 7 * model.sample(20_000, 0))
    np.testing.assert_allclose((found - 50) / 7, model.valleys.locations, atol=0.03)
    assert len(_fitted_valleys(np.random.default_rng(0).normal(size=2000))) == 0


@pytest.mark.parametrize("stream", [1, 27, 37])
def test_the_stored_results_hold(stream):
    rows = studies.stored("baselines").query("stream == @stream")
    part = rows.attrs["parts"][stream]
    run = find_run("baselines")
    again = run.compute(part, replicates=studies.RECHECKED, progress=False)
    np.testing.assert_allclose(again["mean"], rows["first"], rtol=1e-4, atol=1e-9)
