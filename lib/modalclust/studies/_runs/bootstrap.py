"""The bootstrap selector and two simpler rivals, each against the plug-in."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from modalclust import MODELS, bootstrap_criterion, select_bandwidth
from modalclust._bandwidths.em import SIZES, fit_mixtures
from modalclust._checks import Array
from modalclust._densities.binned import linear_bins
from modalclust.studies._curve import score
from modalclust.studies._replicates import replicate_rng
from modalclust.studies._selectors import paired_ratios, selector_distances
from modalclust.studies._store import RECHECKED, LongRun
from modalclust.studies._suite import EVALUATION_SEED, SECOND_SUITE

DENSITIES: dict = {**{f"M{k}": MODELS[f"M{k}"] for k in range(1, 6)}, **SECOND_SUITE}
# Each setting draws from a stream of its own, so that their errors are independent.
_SETTINGS = [
    {"model": name, "n": n, "stream": stream}
    for stream, (name, n) in enumerate(product(DENSITIES, [100, 1000, 10000]))
]
MULTIMODAL = _SETTINGS[:33]  # the one-mode densities come last


def bootstrap_variants(x: Array) -> dict[str, float]:
    """Return the bandwidths of the bootstrap selector with parts of it left out.

    Examples
    --------
    >>> list(bootstrap_variants(MODELS["M1"].sample(100, 0)))[:3]
    ['pi1', 'whole', 'mixtures only']
    """
    found = bootstrap_criterion(x)
    both, weights = found.resampled + found.observed, found.weights
    curves = {
        "whole": found.curve,
        "mixtures only": weights[:-2] @ both[:-2],
        "kernels only": weights[-2:] @ both[-2:],
        "resamples only": weights @ found.resampled,
        "real sample only": weights @ found.observed,
    }
    chosen = {name: found.minimiser(curve) for name, curve in curves.items()}
    return {"pi1": found.plugin, **chosen}


def _widened(x: Array) -> dict[str, float]:
    return {"pi1": (h := select_bandwidth(x, "pi1")), "1.2 pi1": 1.2 * h}


def _fitted_valleys(x: Array) -> Array:
    """Return the valleys of the mixture of up to six normals with the least BIC."""
    h = select_bandwidth(x, "pi1")
    z = (x - x.min()) / h
    nodes, fine = np.arange(0, z.max() + 1, 1 / 3), np.arange(0, z.max(), 1 / 50)
    fits, densities = fit_mixtures(nodes, linear_bins(3 * z, len(nodes)), fine)
    slope = np.diff(densities[((3 * SIZES - 1) * np.log(len(x)) - 2 * fits).argmin()])
    return x.min() + h * fine[1:-1][(slope[:-1] < 0) & (slope[1:] >= 0)]


def _compute(selectors: Any, replicates: int, part: dict, **how: Any) -> pd.DataFrame:
    model, n, stream = DENSITIES[part["model"]], part["n"], part["stream"]
    distances = selector_distances(
        model, n, selectors, replicates, EVALUATION_SEED, stream=stream, **how
    )
    if selectors is _widened:
        rngs = (replicate_rng(EVALUATION_SEED, i, stream) for i in range(replicates))
        valleys = (_fitted_valleys(model.sample(n, rng)) for rng in rngs)
        distances["mixture"] = [score(model, v[None])[0].item() for v in valleys]
    first = distances[:RECHECKED].mean().to_numpy()
    if part in MULTIMODAL:
        return paired_ratios(distances).assign(**part, first=first)
    # With one mode a mean can be 0, and a ratio says little.
    table = pd.DataFrame({"mean": distances.mean(), "se": distances.sem()})
    return table.reset_index(names="selector").assign(**part, first=first)


RUNS = [
    LongRun(name, EVALUATION_SEED, {"replicates": B}, parts, partial(_compute, how, B))
    for name, how, B, parts in [
        ("bootstrap", ["pi1", "bootstrap"], 1000, _SETTINGS),
        ("ablation", bootstrap_variants, 200, MULTIMODAL),
        ("baselines", _widened, 200, _SETTINGS),
    ]
]
