"""Tables 6-7, and the EDM over diagonal matrices."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from modalclust import MODELS
from modalclust.studies import SEED, bivariate, matrix_distances
from modalclust.studies._store import RECHECKED, LongRun

_SETTINGS = list(product(["M6", "M7"], [100, 1000]))
_REPLICATES, _SURFACE_REPLICATES = 1000, 200
_WIDTHS = (0.2 * 2 ** (np.arange(11) / 4)).round(3).tolist()


def _tables(part: tuple[str, int], **options: Any) -> pd.DataFrame:
    name, n = part
    study = bivariate(MODELS[name], n, _REPLICATES, SEED, **options)
    matrices, fresh = np.array(list(study.matrices.values())), study.fresh_distances
    # Each class against the scalar one, sample by sample.
    gains = fresh[[(rule, "scalar") for rule, _ in study.matrices]].to_numpy() - fresh
    return study.table.assign(
        model=name,
        n=n,
        H11=matrices[:, 0, 0],
        H12=matrices[:, 0, 1],
        H22=matrices[:, 1, 1],
        gain_se=gains.sem().to_numpy(),
        first=study.distances[:RECHECKED].mean().to_numpy(),
        notes=" ".join(study.notes),
    )


def _surface(part: tuple[str, int], **options: Any) -> pd.DataFrame:
    (name, n), replicates = part, _SURFACE_REPLICATES
    table = pd.DataFrame(product(_WIDTHS, _WIDTHS), columns=["h1", "h2"])
    matrices = [np.diag(widths**2) for widths in table.to_numpy()]
    distances = matrix_distances(MODELS[name], n, matrices, replicates, SEED, **options)
    first = distances[:RECHECKED].mean(0)
    return table.assign(model=name, n=n, mean=distances.mean(0), first=first)


_SURFACE = {"replicates": _SURFACE_REPLICATES, "widths": _WIDTHS}
RUNS = [
    LongRun("bivariate", SEED, {"replicates": _REPLICATES}, _SETTINGS, _tables, 9),
    LongRun("surface", SEED, _SURFACE, _SETTINGS, _surface),
]
