"""Densities on the line that played no part in choosing any constant of the library."""

from scipy import stats

import modalclust as mc
from modalclust.studies import Blend

# The first four are numbers 6 to 9 of Marron and Wand (1992).
HELD_OUT = {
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
