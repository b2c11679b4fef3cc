"""The expected distance in measure in the plane: a bias, and what noise adds to it."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, count
from modalclust._densities.matrix_kde import as_matrix
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._distance.matching import distance_from_overlap
from modalclust._theory.folded_normal import psi
from modalclust._theory.plane.boundaries import Arm, Terrain, smoothed, transformed
from modalclust._theory.plane.noise import displacement
from modalclust._theory.plane.slices import Slices
from modalclust._theory.plane.tracing import cross

EMPTY = 1e-10  # ground this much lower than the summit is too empty to matter


def aedm(model: NormalMixture, n: int, H: ArrayLike) -> float:
    """Approximate the expected distance in measure of mean shift in the plane.

    The bias is the distance from the true clusters to those of an infinite sample.
    The noise moves each point of a boundary by a normal amount, whose variance is
    exact to first order in 1/n. The result describes samples that have the right
    main clusters. It leaves out false modes, so it is too low if H is small.

    The true clusters follow the gradient, and mean shift follows H times it. Unless
    H is scalar, a part of the bias therefore remains however small H is.

    Parameters
    ----------
    model, n
        A mixture in two dimensions, and a sample size.
    H
        A bandwidth matrix. A number h stands for h²I.

    Raises
    ------
    ValueError
        If the density has one mode, or smoothing by H changes the number of modes.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> round(aedm(MODELS["M7"], 10**6, 0.15), 4)
    0.0045
    """
    n, (truth, limit) = count(n, "n"), terrains(model, H)
    total = distance_from_overlap(slices(model, truth, limit).overlap.clip(0))
    matched = truth.predict(limit.modes)
    for arm, points, spread in _bands(model, limit):
        sides = matched[arm.left], matched[arm.right]
        spread = spread / np.sqrt(float(n))
        added = sum(_added_by_noise(points, spread, sides, true) for true in truth.arms)
        area = np.abs(cross(np.gradient(points, axis=0), spread))
        total += float(np.trapezoid(model.pdf(points) * added * area))
    return float(total)


def boundaries(model: NormalMixture, H: ArrayLike | None = None) -> list[Array]:
    """Return the boundaries between a mixture's clusters in the plane.

    Each is a curve (m, 2) that runs downhill from a saddle, so two share each
    saddle. With H, they are the boundaries that mean shift would find in an infinite
    sample; a number h stands for h²I.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> [curve[0].round(2).tolist() for curve in boundaries(MODELS["M7"])[::2]]
    [[1.0, -0.39], [0.03, 0.88]]
    """
    check_model(model, 2)
    terrain = _terrain(model, None if H is None else tuple(as_matrix(H, 2).flat))
    return [arm.points.copy() for arm in terrain.arms] if len(terrain.modes) > 1 else []


def error_bands(
    model: NormalMixture, n: int, H: ArrayLike
) -> list[tuple[Array, Array]]:
    """Predict where the boundaries of a sample of size n will lie.

    There is a pair (points, spread) of arrays (m, 2) for each curve of
    `boundaries(model, H)` that has any mass near it. The sample's boundary passes
    through `points + z * spread`, where z is roughly standard normal at each point.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> points, spread = error_bands(MODELS["M7"], 10**4, 0.3)[0]
    >>> print(np.linalg.norm(spread[0]).round(3))
    0.084
    """
    root_n, limit = np.sqrt(float(count(n, "n"))), terrains(model, H)[1]
    return [(x.copy(), spread / root_n) for _, x, spread in _bands(model, limit)]


def terrains(model: NormalMixture, H: ArrayLike) -> tuple[Terrain, Terrain]:
    """Return the true clusters and an infinite sample's, if they correspond."""
    check_model(model, 2)
    truth, limit = _terrain(model, None), _terrain(model, tuple(as_matrix(H, 2).flat))
    hills = len(truth.modes)
    if hills == 1:
        raise ValueError("the density has one mode, so it has no boundary to move")
    if sorted(truth.predict(limit.modes)) != list(range(hills)):
        raise ValueError(
            f"the bandwidth is too large: smoothing leaves {len(limit.modes)} mode(s), "
            f"and not one in each of the density's {hills} clusters"
        )
    return truth, limit


# Nothing that is slow depends on n, so a second sample size costs little.
slices = lru_cache(maxsize=32)(Slices)


@lru_cache(maxsize=32)
def _terrain(model: NormalMixture, H: tuple[float, ...] | None) -> Terrain:
    return Terrain(model, None if H is None else np.reshape(H, (2, 2)))


@lru_cache(maxsize=32)
def _bands(model: NormalMixture, limit: Terrain) -> list[tuple[Arm, Array, Array]]:
    root = np.linalg.cholesky(limit.H)
    whiten, mean = limit.whiten, smoothed(model, limit.H)
    floor = EMPTY * mean.pdf(limit.modes).max()
    bands = []
    for arm in limit.arms:
        points = arm.points[mean.pdf(arm.points) > floor]
        if len(points) > 3:
            x, spread = displacement(transformed(model, whiten), points @ whiten.T)
            bands.append((arm, x @ root.T, spread @ root.T))
    return bands


def _added_by_noise(
    points: Array, spread: Array, sides: tuple[int, int], true: Arm
) -> Array:
    """Return ψ(b, 1) − |b| at each point, where a true arm lies b spreads away.

    That is the whole story for a boundary and its own true position. But boundaries
    can run side by side, and mass that two of them sweep is mislabelled only once.
    So an arm counts by the clusters that it shares with this one, with their signs.
    """
    left, right = sides
    shared = np.dot([1, -1], np.equal.outer([left, right], true[1:]) @ [1, -1]) / 2
    offsets = true.points - points[:, None]
    height = cross(spread[:, None], offsets)
    node, segment = np.nonzero(np.diff(height > 0, axis=1))
    start, end = offsets[node, segment], offsets[node, segment + 1]
    rise = height[node, segment + 1] - height[node, segment]
    b = cross(start, end) / rise
    excess = -np.sign(rise) * shared * (psi(b, 1) - np.abs(b))
    return np.bincount(node, excess, len(points)).astype(float)
