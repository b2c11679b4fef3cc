"""Fixed test densities. Those held out played no part in choosing any constant."""

import numpy as np
from scipy import stats

import modalclust as mc
from modalclust.studies import Blend

# These helped to design the error bars. The first four are from Marron and Wand (1992).
DESIGN = {
    "bimodal": mc.NormalMixture([0.5, 0.5], [-1, 1], [4 / 9, 4 / 9]),
    "separated bimodal": mc.NormalMixture([0.5, 0.5], [-1.5, 1.5], [0.25, 0.25]),
    "skewed bimodal": mc.NormalMixture([0.75, 0.25], [0, 1.5], [1, 1 / 9]),
    "trimodal": mc.NormalMixture(
        [0.45, 0.45, 0.1], [-1.2, 1.2, 0], [0.36, 0.36, 1 / 16]
    ),
    "exponential and normal": Blend([0.55, 0.45], [stats.expon(), stats.norm(4.5, 1)]),
    "tail meets wall": Blend([0.6, 0.4], [stats.gamma(2), stats.gamma(2.5, 5, 0.6)]),
    "Laplace and t": Blend([0.35, 0.65], [stats.laplace(0, 0.6), stats.t(3, 3.5, 1.2)]),
    "narrow and broad": Blend([0.25, 0.75], [stats.norm(0, 0.2), stats.norm(3.5, 1.6)]),
    "small far hill": Blend([0.92, 0.08], [stats.logistic(), stats.norm(7, 0.7)]),
    "facing tails": Blend(
        [0.5, 0.5], [stats.skewnorm(6, 0, 1.5), stats.skewnorm(-6, 5, 1.8)]
    ),
    "three lognormals": Blend(
        [0.4, 0.35, 0.25], [stats.lognorm(0.28, scale=s) for s in (1, 2.7, 7.5)]
    ),
    "five hills": Blend(
        [0.15, 0.25, 0.2, 0.25, 0.15],
        [stats.gumbel_r(at, 0.5 + at / 30) for at in (0, 3, 6.5, 10, 15)],
    ),
}

# So did these, whose hills are plain to see.
SEPARATE = {
    "two Rayleighs": Blend([0.45, 0.55], [stats.rayleigh(), stats.rayleigh(3.2, 1.5)]),
    "Wald and Gumbel": Blend(
        [0.6, 0.4], [stats.invgauss(0.4, scale=3), stats.gumbel_l(6, 0.8)]
    ),
    "two triangles": Blend(
        [0.5, 0.5], [stats.triang(0.3, 0, 4), stats.triang(0.6, 3.2, 5)]
    ),
    "Cauchy and normal": Blend([0.6, 0.4], [stats.cauchy(0, 0.6), stats.norm(5, 1)]),
    "spike on a tail": Blend([0.8, 0.2], [stats.chi2(5), stats.norm(12, 0.3)]),
    "two log-logistics": Blend([0.65, 0.35], [stats.fisk(5), stats.fisk(8, 0, 3.4)]),
    "three secants": Blend(
        [0.5, 0.2, 0.3],
        [stats.hypsecant(at, s) for at, s in [(0, 0.7), (4, 0.3), (9, 1)]],
    ),
    "three betas": Blend(
        [0.3, 0.45, 0.25],
        [stats.beta(2, 6, 0, 4), stats.beta(4, 3, 2, 5), stats.beta(3, 8, 6.5, 6)],
    ),
    "four peaks with tails": Blend(
        [0.35, 0.3, 0.2, 0.15], [stats.exponnorm(2, at, 0.4) for at in (0, 4, 7.5, 12)]
    ),
    "widening Maxwells": Blend(
        [0.3, 0.3, 0.4], [stats.maxwell(at, s) for at, s in [(0, 0.3), (1, 1), (4, 3)]]
    ),
}


def strangers(rng: np.random.Generator) -> Blend:
    """Two to five hills on the line, held out. Their valleys are faint or wide."""
    while True:
        k = rng.choice([2, 2, 2, 3, 3, 4, 5])
        sds = 4 ** rng.random(k)
        means = np.cumsum(rng.uniform(1.2, 3.2, k) * (sds + np.roll(sds, 1)))
        hills = []
        for mean, sd in zip(means, sds, strict=True):
            family, shape = [
                (stats.beta, list(rng.uniform(2, 8, 2))),
                (stats.skewnorm, [rng.uniform(-6, 6)]),
                (stats.t, [rng.uniform(3, 12)]),
                (stats.gennorm, [rng.uniform(1.2, 3)]),
                (stats.genlogistic, [4 ** rng.uniform(-1, 1)]),
                (stats.triang, [rng.uniform(0.2, 0.8)]),
                (stats.chi, [rng.uniform(2, 6)]),
            ][rng.integers(7)]
            scale = sd / family.std(*shape)
            hills.append(family(*shape, mean - scale * family.mean(*shape), scale))
        blend = Blend(rng.dirichlet(np.full(k, 4)), hills)
        if len(blend.partition) > 1:
            return blend


def bent_hills(rng: np.random.Generator, d: int) -> mc.NormalMixture:
    """Two to five bent hills with broad halos. These helped in the design too."""
    while True:
        k = rng.integers(2, 6)
        sds, means, variances = 2 ** rng.random(k), [], []
        centres = rng.normal(size=(k, d)) * sds.mean() * 4.5 / np.sqrt(d)
        for centre, sd in zip(centres, sds, strict=True):
            axes = sd * stats.ortho_group.rvs(d, random_state=rng)
            means += [centre + t * axes[0] + 0.6 * t**2 * axes[1] for t in (0, -1, 1)]
            means += [centre]
            variances += [sd**2 * v * np.eye(d) for v in (0.5, 0.6, 0.6, 3)]
        weights = np.outer(rng.dirichlet(np.full(k, 5)), [0.45, 0.2, 0.2, 0.15]).ravel()
        model = mc.NormalMixture(weights, means, variances)
        if len(model.modes) > 1:
            return model


def comets(rng: np.random.Generator, d: int) -> mc.NormalMixture:
    """Two or three long hills, held out. Each has a head and a widening tail."""
    while True:
        k = rng.integers(2, 4)
        ways = rng.normal(size=(k, d))
        ways *= rng.uniform(3, 6.5, (k, 1)) / np.linalg.norm(ways, axis=1)[:, None]
        means, variances = [], []
        for head in ways.cumsum(0):
            axes = stats.ortho_group.rvs(d, random_state=rng)
            root = axes.T * np.r_[1.4, rng.uniform(0.6, 1.1, d - 1)]
            means += [head + along * axes[0] for along in (0, 1, 2.5)]
            variances += [size * root @ root.T for size in (0.6, 1, 2)]
        weights = np.outer(rng.dirichlet(np.full(k, 3)), [0.5, 0.3, 0.2]).ravel()
        model = mc.NormalMixture(weights, means, variances)
        if len(model.modes) > 1:
            return model
