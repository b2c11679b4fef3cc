"""`cluster` beside scikit-learn's MeanShift, on the same 10,000 points of M7."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import write
from sklearn.cluster import MeanShift

import modalclust as mc
from modalclust.multivariate import Grid

METHODS: dict[str, Callable[[np.ndarray], Any]] = {
    "mc.cluster": mc.cluster,
    "MeanShift(bin_seeding=True)": lambda x: MeanShift(bin_seeding=True).fit(x),
}

if __name__ == "__main__":
    model = mc.MODELS["M7"]
    grid = Grid(model, 161)
    truth, rows = model.predict(grid.points), []
    for seed in range(5):
        x = model.sample(10_000, seed)
        for name, method in METHODS.items():
            start = time.perf_counter()
            fit = method(x)
            seconds = time.perf_counter() - start
            rows.append(
                {
                    "method": name,
                    "sample": seed,
                    "seconds": seconds,
                    "main clusters": (
                        np.bincount(fit.predict(x)) > 0.02 * len(x)
                    ).sum(),
                    "distance": grid.distance(truth, fit.predict(grid.points)),
                }
            )
    write("sklearn", rows)
