"""Randomly drawn densities, with hills that are skewed and of unlike widths."""

import numpy as np
from scipy import stats

import modalclust as mc
from modalclust._densities.blend import Blend


def on_line(rng: np.random.Generator) -> Blend:
    """Two to four hills, up to five times as wide as one another."""
    while True:
        k = rng.choice([2, 2, 3, 3, 4])
        sds = 5 ** rng.random(k)
        means = np.append(
            0, np.cumsum(rng.uniform(1.2, 2.8, k - 1) * (sds[1:] + sds[:-1]))
        )
        hills = [_hill(rng, mean, sd) for mean, sd in zip(means, sds, strict=True)]
        blend = Blend(rng.dirichlet(np.full(k, 4)), hills)
        if len(blend.partition) > 1:
            return blend


def lone(rng: np.random.Generator) -> Blend:
    """One hill: mildly skewed, long-tailed or flat-topped."""
    long, flat = stats.lognorm(rng.uniform(0.3, 1.2)), stats.gennorm(rng.uniform(2, 8))
    return Blend([1], [[_hill(rng, 0, 1), long, flat][rng.integers(3)]])


def crowd(rng: np.random.Generator) -> Blend:
    """Five to twenty groups, of widths within a factor of two, well apart."""
    k = rng.integers(5, 21)
    sds = 2 ** rng.random(k)
    means = np.cumsum(rng.uniform(2, 6, k) * (sds + np.roll(sds, 1)))
    hills = [stats.norm(mean, sd) for mean, sd in zip(means, sds, strict=True)]
    return Blend(rng.dirichlet(np.full(k, 6)), hills)


def scales(rng: np.random.Generator) -> Blend:
    """Two or three lognormal hills, each 5 to 50 times as far out as the last."""
    places = np.cumprod(5 * 10 ** rng.random(rng.integers(2, 4)))
    hills = [stats.lognorm(rng.uniform(0.15, 0.5), scale=place) for place in places]
    return Blend(rng.dirichlet(np.full(len(hills), 4)), hills)


def _hill(rng: np.random.Generator, mean: float, sd: float) -> object:
    family, shape = [
        (stats.norm, ()),
        (stats.logistic, ()),
        (stats.pearson3, (rng.uniform(-1.4, 1.4),)),  # a gamma, leaning either way
        (stats.johnsonsu, (rng.uniform(-3, 3), rng.uniform(1.8, 3))),  # long-tailed
        (stats.weibull_min, (rng.uniform(1.6, 5),)),
    ][rng.integers(5)]
    scale = sd / family.std(*shape)
    return family(*shape, loc=mean - scale * family.mean(*shape), scale=scale)


def in_space(rng: np.random.Generator, d: int) -> mc.NormalMixture:
    """Two to four slanted hills, each skewed by a broader normal beside its centre."""
    while True:
        k = rng.choice([2, 2, 3, 3, 4])
        sds, centres = 2.5 ** rng.random(k), np.zeros((k, d))
        for j in range(1, k):
            way = rng.normal(size=d)
            apart = rng.uniform(1.4, 2.8) * (sds[j - 1] + sds[j])
            centres[j] = centres[j - 1] + apart * way / np.linalg.norm(way)
        means, variances = [], []
        for centre, sd in zip(centres, sds, strict=True):
            turn = stats.ortho_group.rvs(d, random_state=rng)
            root = sd * turn * rng.uniform(0.55, 1.1, d)
            means += [centre, centre + root @ rng.normal(0, d**-0.5, d)]
            variances += [root @ root.T, 1.7 * root @ root.T]
        weights = np.outer(rng.dirichlet(np.full(k, 4)), [0.7, 0.3]).ravel()
        model = mc.NormalMixture(weights, means, variances)
        if len(model.modes) > 1:
            return model
