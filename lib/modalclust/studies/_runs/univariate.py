"""Tables 1-5: as printed, and for other mixtures that round to the same parameters."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from modalclust import MODELS, NormalMixture
from modalclust.studies import SEED, univariate
from modalclust.studies._store import LongRun

_SIZES, _REPLICATES, _RANDOM_DRAWS = (100, 1000, 10000), 1000, 4
_NAMES, _HALF_DIGIT = ("M1", "M2", "M3", "M4", "M5"), 0.005
# Chosen with the printed results in view. They are not recovered parameters.
_ILLUSTRATIONS = {
    "M2": ([-0.9339, 0.9339, 0.0], [0.2180, 0.2180, 0.03785]),
    "M3": ([-0.74, 0.37, 1.47], [0.136, 0.545, 0.136]),
    "M5": ([0.0, 1.28, 2.56], [0.135, 0.135, 0.106]),
}


def _tables(part: tuple[str, int], **options: Any) -> pd.DataFrame:
    name, n = part
    study = univariate(MODELS[name], n, _REPLICATES, SEED, **options)
    one_mode, negative = (study.pilots.modes == 1).mean(), study.pilots.negative.mean()
    return study.table.assign(model=name, n=n, one_mode=one_mode, negative=negative)


def _variants(name: str) -> list[dict]:
    """List the means and variances to try. The weights are taken as exact."""
    means, variances = MODELS[name].means, MODELS[name].variances
    tried: dict[str, Any] = {
        "narrow": (means, variances - _HALF_DIGIT),
        "wide": (means, variances + _HALF_DIGIT),
    }
    rng = np.random.default_rng(SEED)
    for draw in range(1, _RANDOM_DRAWS + 1):
        errors = rng.uniform(-_HALF_DIGIT, _HALF_DIGIT, (2, len(means)))
        tried[f"random {draw}"] = (means + errors[0], variances + errors[1])
    if name in _ILLUSTRATIONS:
        tried["illustration"] = _ILLUSTRATIONS[name]
    listed = {key: np.round(both, 5).tolist() for key, both in tried.items()}
    return [
        {"model": name, "variant": variant, "means": means, "variances": variances}
        for variant, (means, variances) in listed.items()
    ]


def _rounding(part: dict, **options: Any) -> pd.DataFrame:
    name, variant = part["model"], part["variant"]
    model = NormalMixture(MODELS[name].weights, part["means"], part["variances"])
    tables = {
        (name, variant, n): univariate(model, n, _REPLICATES, SEED, **options).table
        for n in _SIZES
    }
    keys = ["model", "variant", "n"]
    return pd.concat(tables, names=keys).reset_index(keys)


_SETTINGS = {"replicates": _REPLICATES}
_VARIANTS = [part for name in _NAMES for part in _variants(name)]
RUNS = [
    LongRun("rounding", SEED, {"sizes": _SIZES, **_SETTINGS}, _VARIANTS, _rounding),
    LongRun("univariate", SEED, _SETTINGS, list(product(_NAMES, _SIZES)), _tables),
]
