"""The 38 densities on the line on which the bar of "likely" was chosen."""

from typing import Any

import numpy as np
from scipy import stats

import modalclust as mc
from modalclust.studies import SECOND_SUITE, THIRD_SUITE, Blend

_HALVES = 0.5 ** np.arange(6)
# The claw and the smooth comb are from Marron and Wand (1992).
AWKWARD = {
    "unlike widths": mc.NormalMixture([0.6, 0.25, 0.15], [0, 7, 10], [4, 0.4, 0.02]),
    "ten groups": mc.NormalMixture([0.1] * 10, 6 * np.arange(10), [1] * 10),
    "claw": mc.NormalMixture(
        [0.5] + [0.1] * 5, [0, -1, -0.5, 0, 0.5, 1], [1] + [0.01] * 5
    ),
    "smooth comb": mc.NormalMixture(
        _HALVES * 32 / 63, (65 - 96 * _HALVES) / 21, (_HALVES * 32 / 63) ** 2
    ),
    "two scales": Blend(
        [0.4, 0.6], [stats.lognorm(0.5, scale=33), stats.lognorm(0.45, scale=4000)]
    ),
    "spike": mc.NormalMixture([0.3, 0.35, 0.35], [0, 10, 17], [0.05**2, 4, 4]),
}
PLAIN = {
    "uniform": Blend([1], [stats.uniform()]),
    "exponential": Blend([1], [stats.expon()]),
    "wide lognormal": Blend([1], [stats.lognorm(1)]),
}
PAPER = {f"M{k}": mc.MODELS[f"M{k}"] for k in range(1, 6)}
SUITE: dict[str, Any] = PAPER | dict(SECOND_SUITE) | dict(THIRD_SUITE) | PLAIN | AWKWARD


def kind(name: str) -> str:
    if len(SUITE[name].partition) == 1:
        return "one hill"
    return "M1–M5" if name in PAPER else "awkward" if name in AWKWARD else "other"
