"""Rice's approximation to the EDM of a known density, and its minimiser."""

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, all_positive, count
from modalclust._densities.blend import Blend
from modalclust._densities.mixture import NormalMixture
from modalclust._theory.asymptotics import NoMinimiserError
from modalclust._theory.rice import mislabelled_mass, signal_and_wiggle
from modalclust._theory.rice_nodes import nodes_for

_BLOCK = 8000  # nodes times bandwidths at one go: small enough to stay in the cache
_RUNGS_PER_DOUBLING = 8
_TIE = 1e-11  # the mass beyond the nodes, and round-off


def rice_edm(model: NormalMixture | Blend, n: int, h: ArrayLike) -> Array:
    """Approximate the expected distance in measure at each h, by Rice's formula.

    Unlike `aedm` it allows for false and lost clusters, and makes no expansion in
    h. It takes the slope of the Gaussian kernel estimate to be normal, so it is
    rough where few points lie within a bandwidth.

    Parameters
    ----------
    model
        A `NormalMixture` on the line, or a `studies.Blend`.
    n, h
        The sample size, and one bandwidth or an array of them.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> rice_edm(MODELS["M1"], 1000, [0.1, 0.2, 1.0]).round(2).tolist()
    [0.41, 0.07, 0.41]
    """
    nodes, n, h = nodes_for(model), count(n, "n"), all_positive(h, "h")
    # Outside these limits the answer is constant, and powers of h would overflow.
    widths = h.ravel().clip(1e-4 * nodes.narrowest / n ** (1 / 3), 1e3 * nodes.span)
    edm, rows = np.empty(h.size), max(_BLOCK // len(nodes.x), 1)
    for start in range(0, h.size, rows):
        block = widths[start : start + rows, None]
        t, wiggle = signal_and_wiggle(nodes.moments(nodes.x, block), n)
        turning = (wiggle[:, 1:] + wiggle[:, :-1]) * (np.diff(nodes.x) / (2 * block))
        edm[start : start + rows] = mislabelled_mass(t, turning, nodes)
    return edm.reshape(h.shape)[()]


def rice_bandwidth(model: NormalMixture | Blend, n: int) -> float:
    """Return the bandwidth at which `rice_edm` is least, among all bandwidths.

    Where a whole range is equally good, as between hills that are far apart, the
    result is the middle of that range.

    Raises
    ------
    ValueError
        If the density has one mode, since a wider kernel is then always better.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> round(rice_bandwidth(MODELS["M1"], 1000), 2)
    0.24
    """
    nodes, n = nodes_for(model), count(n, "n")
    if len(nodes.cuts) == 0:
        raise NoMinimiserError(
            "the density has one mode, so the EDM falls towards 0 as h grows "
            "and has no minimiser"
        )
    # Below this range the slope is all noise, and above it one hill is left.
    low, high = np.log2([nodes.narrowest / n ** (1 / 3) / 8, 2 * nodes.span])
    ladder = np.arange(low, high, 1 / _RUNGS_PER_DOUBLING)
    curve = rice_edm(model, n, 2**ladder)
    tied = ladder[curve <= curve.min() + _TIE]
    if len(tied) > 2:
        return float(2 ** tied[len(tied) // 2])

    # The curve can have several dips. Close in on the lowest few together.
    walled = np.pad(curve, 1, constant_values=np.inf)
    dips = np.flatnonzero((curve < walled[:-2]) & (curve <= walled[2:]))
    best = ladder[dips[curve[dips] <= 1.5 * curve.min()]]
    for reach in 1 / _RUNGS_PER_DOUBLING / 4.0 ** np.arange(4):
        trials = best[:, None] + np.linspace(-reach, reach, 9)
        values = rice_edm(model, n, 2**trials)
        best = trials[np.arange(len(best)), values.argmin(1)]
    return float(2 ** best[values.min(1).argmin()])
