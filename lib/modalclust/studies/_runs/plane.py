"""The AEDM in the plane against simulation, from ten thousand points to 10⁸."""

import numpy as np
import pandas as pd

from modalclust import MODELS, NormalMixture
from modalclust.multivariate import aedm
from modalclust.studies import SEED, traced_distances
from modalclust.studies._store import RECHECKED, LongRun

_REPLICATES = 200
_MODELS = {
    "M6": MODELS["M6"],
    "M7": MODELS["M7"],
    "pair": NormalMixture([0.5, 0.5], [[-1.6, 0], [1.6, 0]], [np.eye(2)] * 2),
}
# Five bandwidths for each n, round a middle one. It shrinks at a rate between 1/8 and
# 1/7, so as to favour neither.
_MIDDLE = {"M6": 0.15, "M7": 0.19, "pair": 0.3}
_SETTINGS = [
    {"model": name, "n": 10**power, "h": float(f"{h:.3g}")}
    for name, middle in _MIDDLE.items()
    for power in range(4, 9)
    for h in middle * 10 ** ((4 - power) / 7.5) * 2 ** (0.4 * np.arange(-2, 3))
]


def _compute(part: dict, *, n_jobs: int, progress: bool) -> pd.DataFrame:
    setting = _MODELS[part["model"]], part["n"], part["h"]
    table = traced_distances(*setting, _REPLICATES, SEED, n_jobs, progress=progress)
    results = {
        "aedm": aedm(*setting),
        "right": table.right.mean(),
        "mean": table.distance.mean(),
        "se": table.distance.sem(),
        "islands": table.islands.mean(),
        "first": table.distance[:RECHECKED].mean(),
    }
    return pd.DataFrame([part | results])


RUNS = [LongRun("plane", SEED, {"replicates": _REPLICATES}, _SETTINGS, _compute)]
