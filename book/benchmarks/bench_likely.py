"""The mean distance in measure of "likely", beside the plug-in's and that of "auto"."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import random_hills
from harness import write
from joblib import Parallel, delayed
from line_suite import SUITE, kind

import modalclust as mc

SEED = 1509  # none of the samples or random densities that the rules were chosen on
RANDOM: dict[str, Callable[[np.random.Generator], Any]] = {
    "one hill": random_hills.lone,
    "two to four hills": random_hills.on_line,
    "five to twenty groups": random_hills.crowd,
    "unlike scales": random_hills.scales,
}
IN_SPACE: dict[str, Callable[[np.random.Generator], Any]] = {
    "M7": lambda rng: mc.MODELS["M7"],
    "two to four hills": lambda rng: random_hills.in_space(rng, 2),
}


def errors(model: Any, n: int, rng: np.random.Generator) -> dict[str, float]:
    x = model.sample(n, rng)
    fits = {method: mc.cluster(x, method) for method in ("pi1", "auto", "likely")}
    k = len(model.partition if model.dimension == 1 else model.modes)
    fits["n_clusters"] = mc.cluster(x, n_clusters=k)
    return {name: mc.distance_in_measure(model, fit) for name, fit in fits.items()}


def row(group: str, name: str, n: int, samples: int) -> dict:
    rng = np.random.default_rng([SEED, n, *name.encode()])
    draw = {"random": RANDOM, "plane": IN_SPACE}.get(group, {}).get(name)
    models = (draw(rng) if draw else SUITE[name] for _ in range(samples))
    found = pd.DataFrame([errors(model, n, rng) for model in models])
    setting = {"group": group, "kind": name if draw else kind(name), "density": name}
    return setting | {"n": n, "samples": samples} | dict(found.mean())


if __name__ == "__main__":
    settings = [("plane", name, n, 40) for name in IN_SPACE for n in (200, 1000)]
    settings += [("random", name, n, 100) for name in RANDOM for n in (60, 300, 2000)]
    settings += [("suite", name, n, 30) for name in SUITE for n in (100, 1000)]
    write("likely", Parallel(2)(delayed(row)(*each) for each in settings))
