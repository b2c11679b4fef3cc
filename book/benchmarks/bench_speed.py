"""`cluster` in one to six dimensions, with HDBSCAN timed in the same run."""

import warnings

import numpy as np
from harness import Task, measure, write
from PIL import Image
from sklearn.cluster import HDBSCAN
from sklearn.datasets import load_sample_image

import modalclust as mc

SIZES = [
    (1000, 1),
    (10**6, 1),
    (10_000, 2),
    (10**6, 2),
    (20_000, 3),
    (2000, 6),
    (20_000, 6),
]
MOST_FOR_HDBSCAN = 20_000
CHECKED = 400  # points that also climb by plain mean shift
warnings.filterwarnings("ignore", "Column .* looks rounded")


def sample(n: int, d: int, photograph: bool) -> np.ndarray:
    """Return two normal groups, or the pixels of a 1000 × 1000 photograph."""
    if photograph:
        image = Image.fromarray(load_sample_image("china.jpg")).resize((1000, 1000))
        return np.array(image, float).reshape(n, d)
    return np.random.default_rng(0).normal(size=(n, d)) + np.repeat(
        [[2], [-2]], n // 2, 0
    )


def task(method: str, *which: int) -> Task:
    x = sample(which[0], which[1], bool(which[2]))
    if method == "HDBSCAN":
        return lambda: HDBSCAN(copy=True).fit(x)
    return lambda: mc.cluster(x, method)


def agreement(x: np.ndarray) -> float:
    """Return the share of some points that plain mean shift takes to the same mode."""
    fit = mc.cluster(x)
    chosen = np.random.default_rng(0).choice(len(x), CHECKED, replace=False)
    ends = mc.mean_shift(x, fit.bandwidth, x[chosen])
    offsets = (ends - fit.modes[fit.labels[chosen]]).T
    distances = np.linalg.solve(np.linalg.cholesky(fit.bandwidth), offsets)
    return float(np.mean(np.linalg.norm(distances, axis=0) < 0.25))


if __name__ == "__main__":
    rows = []
    for n, d, photograph in [*((n, d, False) for n, d in SIZES), (10**6, 3, True)]:
        row: dict = {
            "data": "photograph" if photograph else "two groups",
            "n": n,
            "d": d,
        }
        for method in ["pi1", "auto", "likely", "HDBSCAN"][
            : 3 + (n <= MOST_FOR_HDBSCAN)
        ]:
            found = measure(
                task, method, n, d, photograph, repeats=1 if n * d > 10**5 else 3
            )
            row |= {f"{method} s": found["seconds"], f"{method} MB": found["MB"]}
        rows.append(row)
    for row in rows:
        if row["n"] <= MOST_FOR_HDBSCAN and row["d"] > 1:
            row["agreement"] = agreement(sample(row["n"], row["d"], False))
    write("speed", rows)
