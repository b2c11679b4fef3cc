"""How often "auto" and Hartigan's dip test each find a second hill.

Needs `pip install diptest`. That package is under the GPL, so it is no dependency.
"""

import sys

import numpy as np
from harness import write
from line_suite import SUITE

import modalclust as mc

try:
    from diptest import diptest
except ImportError:
    print(__doc__)
    sys.exit()

SEED, SAMPLES, LEVEL = 1509, 200, 0.05
DENSITIES = {name: SUITE[name] for name in ("uniform", "wide lognormal", "M2", "M5")}
for gap in (0, 3, 4):
    name = f"two normals {gap} sd apart" if gap else "normal"
    DENSITIES[name] = mc.NormalMixture([0.5, 0.5], [0, gap], [1, 1])
DENSITIES["a rare group"] = mc.NormalMixture([0.97, 0.03], [0, 6], [1, 1])


def row(name: str, n: int) -> dict:
    rng, model = np.random.default_rng([SEED, n]), DENSITIES[name]
    samples = [model.sample(n, rng) for _ in range(SAMPLES)]
    return {
        "density": name,
        "hills": len(model.partition),
        "n": n,
        "auto": np.mean([len(mc.cluster(x, "auto").modes) > 1 for x in samples]),
        "dip": np.mean([diptest(x)[1] < LEVEL for x in samples]),
    }


if __name__ == "__main__":
    write("dip", [row(name, n) for name in DENSITIES for n in (200, 1000)])
