"""The simulated EDM round the minimiser of Rice's approximation."""

from itertools import product

import numpy as np
import pandas as pd

from modalclust import NormalMixture, rice_bandwidth
from modalclust.studies._curve import edm_curve
from modalclust.studies._replicates import SEED, replicate_rng
from modalclust.studies._runs.bootstrap import DENSITIES, MULTIMODAL
from modalclust.studies._selectors import selector_distances
from modalclust.studies._store import RECHECKED, LongRun

_SEED = 1945  # of the random mixtures, which had no part in shaping the formula
_RUNGS = np.arange(-10, 11)  # 9% apart; rung 0 is the formula's choice
_NAMED = [{"model": each["model"], "n": each["n"]} for each in MULTIMODAL]
_RANDOM = [{"mixture": i, "n": n} for i, n in product(range(120), [1000, 10**4, 10**6])]


def random_mixture(index: int) -> NormalMixture:
    """Return one of a fixed, endless list of random mixtures with several modes.

    Each has two to four normal components, with sds between ½ and 2. Neighbours are 1
    to 2.5 times the sum of their sds apart, so many hills have nearly merged.

    Examples
    --------
    >>> len(random_mixture(0).modes) > 1
    True
    """
    rng = replicate_rng(_SEED, index, stream=1)
    while True:
        sd = 2 ** rng.uniform(-1, 1, rng.integers(2, 5))
        gaps = (sd[1:] + sd[:-1]) * 2.5 ** rng.random(len(sd) - 1)
        weights = rng.dirichlet(np.full(len(sd), 4))
        mixture = NormalMixture(weights, np.append(0, gaps.cumsum()), sd**2)
        if len(mixture.modes) > 1:
            return mixture


def _named(part: dict, *, n_jobs: int, progress: bool) -> pd.DataFrame:
    model, n = DENSITIES[part["model"]], part["n"]
    h = [float(f"{each:.4g}") for each in rice_bandwidth(model, n) * 2 ** (_RUNGS / 8)]
    ladder = dict(zip(map(str, h), h, strict=True))
    table = selector_distances(
        model, n, lambda _: ladder, 1000, SEED, n_jobs, progress=progress
    ).set_axis(range(len(h)), axis=1)
    rows = pd.DataFrame(part | {"rung": _RUNGS, "h": h, "mean": table.mean()})
    return rows.assign(se=table.sem(), first=table[:RECHECKED].mean())


def _random(part: dict, *, n_jobs: int, progress: bool) -> pd.DataFrame:
    index, n = part["mixture"], part["n"]
    model, seed = random_mixture(index), _SEED + index
    h = float(f"{rice_bandwidth(model, n):.4g}")
    ladder = h * 2 ** (np.array([0, -3, -2, -1, 1, 2, 3]) / 5)
    curve = edm_curve(model, n, ladder, 2000, seed, n_jobs, progress=progress)
    found = {"h": h, "mean": curve.mean[0], "se": curve.se[0]}
    first = curve.distances[:RECHECKED, 0].mean()
    return pd.DataFrame([part | found | {"least": curve.mean.min(), "first": first}])


RUNS = [
    LongRun("rice", SEED, {"replicates": 1000}, _NAMED, _named),
    LongRun("mixtures", _SEED, {"replicates": 2000}, _RANDOM, _random),
]
