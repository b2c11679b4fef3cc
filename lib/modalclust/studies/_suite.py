"""Test densities, and the seeds for judging selectors on them.

A selector that fits normal mixtures has an unfair edge on M1-M5. The second suite
and its seed were fixed before the bootstrap selector was written. The third is a
spare, for testing another selector.
"""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from scipy import stats

from modalclust._densities.blend import Blend
from modalclust._densities.mixture import NormalMixture
from modalclust.studies._replicates import replicate_rng

EVALUATION_SEED = 1979  # the year of Efron's bootstrap
MIXTURES_SEED = 1945  # of random mixtures, which had no part in shaping Rice's formula

SECOND_SUITE: Mapping[str, Blend] = MappingProxyType(
    {
        "two gammas": Blend([0.6, 0.4], [stats.gamma(3), stats.gamma(4, 6)]),
        "three skewed": Blend(
            [0.4, 0.35, 0.25],
            [stats.skewnorm(5), stats.skewnorm(5, 2.5), stats.skewnorm(-4, 7, 1.2)],
        ),
        "two t": Blend([0.6, 0.4], [stats.t(3), stats.t(3, 4)]),
        "three heavy": Blend(
            [0.3, 0.45, 0.25],
            [stats.laplace(-4), stats.t(4), stats.logistic(4, 0.5)],
        ),
        "two betas": Blend([0.55, 0.45], [stats.beta(2, 6), stats.beta(7, 2)]),
        "three bounded": Blend(
            [0.35, 0.4, 0.25],
            [stats.triang(0.3, 0, 3), stats.beta(3, 3, 2, 3), stats.beta(2, 3, 4.5, 2)],
        ),
        "normal": Blend([1], [stats.norm()]),
        "gamma": Blend([1], [stats.gamma(3)]),
        "t": Blend([1], [stats.t(3)]),
        "beta": Blend([1], [stats.beta(2, 2)]),
    }
)

THIRD_SUITE: Mapping[str, Blend] = MappingProxyType(
    {
        "two lognormals": Blend(
            [0.65, 0.35], [stats.lognorm(0.45), stats.lognorm(0.2, scale=3.2)]
        ),
        "two Gumbels": Blend([0.4, 0.6], [stats.gumbel_r(), stats.gumbel_r(5, 1.3)]),
        "two logistics": Blend(
            [0.75, 0.25], [stats.logistic(), stats.logistic(5, 0.6)]
        ),
        "heavy and narrow": Blend([0.7, 0.3], [stats.t(4), stats.t(5, 2.5, 0.4)]),
        "dome and peak": Blend(
            [0.6, 0.4], [stats.beta(2.5, 2.5, 0, 4), stats.laplace(4.6, 0.45)]
        ),
        "three Weibulls": Blend(
            [0.3, 0.45, 0.25],
            [
                stats.weibull_min(2),
                stats.weibull_min(3, 1.3, 1.8),
                stats.weibull_min(1.8, 4.2, 1.2),
            ],
        ),
        "three unlike": Blend(
            [0.45, 0.2, 0.35],
            [stats.gumbel_l(0, 0.7), stats.norm(2, 0.35), stats.gamma(5, 2.5, 0.5)],
        ),
        "four hills": Blend(
            [0.2, 0.3, 0.35, 0.15],
            [
                stats.logistic(0, 0.4),
                stats.norm(2.8, 0.7),
                stats.gumbel_r(5.5, 0.6),
                stats.norm(9, 0.6),
            ],
        ),
        "lognormal": Blend([1], [stats.lognorm(0.6)]),
        "Weibull": Blend([1], [stats.weibull_min(1.5)]),
        "flat top": Blend([1], [stats.gennorm(5)]),
        "skewed dome": Blend([1], [stats.beta(1.6, 3)]),
        "heavy tails": Blend([1], [stats.t(2.5)]),
        "shoulder": Blend([0.7, 0.3], [stats.norm(), stats.norm(2, 1)]),
    }
)


def random_mixture(index: int) -> NormalMixture:
    """Return one of a fixed, endless list of random mixtures with several modes.

    Each has two to four normal components, with sds between ½ and 2. Neighbours are 1
    to 2.5 times the sum of their sds apart, so many hills have nearly merged.

    Examples
    --------
    >>> len(random_mixture(0).modes) > 1
    True
    """
    rng = replicate_rng(MIXTURES_SEED, index, stream=1)
    while True:
        sd = 2 ** rng.uniform(-1, 1, rng.integers(2, 5))
        gaps = (sd[1:] + sd[:-1]) * 2.5 ** rng.random(len(sd) - 1)
        weights = rng.dirichlet(np.full(len(sd), 4))
        mixture = NormalMixture(weights, np.append(0, gaps.cumsum()), sd**2)
        if len(mixture.modes) > 1:
            return mixture
