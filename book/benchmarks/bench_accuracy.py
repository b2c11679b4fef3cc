"""How much mass the two fast paths label differently from exact mean shift."""

import numpy as np
from harness import write
from joblib import Parallel, delayed

import modalclust as mc
from modalclust import studies
from modalclust.multivariate import Grid, GridShift, mise_matrix

SAMPLES = {100: 50, 1000: 20, 5000: 4}  # `cluster` bins the largest size


def relabelled(name: str, n: int, index: int) -> list[float]:
    model = mc.MODELS[name]
    grid, H = Grid(model), mise_matrix(model, n)
    x = model.sample(n, studies.replicate_rng(studies.SEED, index))
    heavy = grid.masses > 1e-6
    ends = mc.mean_shift(x, H, grid.points[heavy])
    exact = np.zeros(len(heavy), int)
    exact[heavy] = np.unique(ends.round(3), axis=0, return_inverse=True)[1].ravel()
    fast = mc.cluster(x, H).predict(grid.points), GridShift(grid, H).labels(x)
    return [grid.distance(exact, labels * heavy) for labels in fast]


if __name__ == "__main__":
    rows = []
    for n, samples in SAMPLES.items():
        jobs = (
            delayed(relabelled)(m, n, i) for m in ("M6", "M7") for i in range(samples)
        )
        found = np.array(Parallel(-1)(jobs))
        for path, masses in zip(["cluster", "GridShift"], found.T, strict=True):
            summary = {"mean": masses.mean(), "largest": masses.max()}
            over = (masses > 0.005).sum()
            rows.append(
                {
                    "path": path,
                    "n": n,
                    "samples": len(masses),
                    **summary,
                    "over 0.005": over,
                }
            )
    write("accuracy", rows)
