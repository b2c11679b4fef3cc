"""The distance in measure in several dimensions, summed over a grid of cells."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from modalclust._checks import Array, IntArray, count, positive
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._distance.matching import distance_from_overlap

Labeller = Callable[[Array], ArrayLike]

SOBOL_POINTS = 2**12  # for each component, above two dimensions


class Grid:
    """Equal rectangles that cover a mixture in the plane, and their masses.

    Parameters
    ----------
    model
        A mixture in two dimensions.
    size
        The number of cells along each side.
    reach
        The outermost centres lie this many standard deviations beyond the mean
        of every component.

    Attributes
    ----------
    xs, ys
        The coordinates of the centres.
    points
        The centres, (size², 2); row ``i * size + j`` is ``(xs[i], ys[j])``.
    masses
        The density at each centre times the area of a cell.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> grid = Grid(MODELS["M7"], size=41)
    >>> grid.points.shape, round(float(grid.masses.sum()), 4)
    ((1681, 2), 1.0)
    >>> round(grid.distance(grid.points[:, 0] > 0, grid.points[:, 0] < 0), 1)
    0.0
    """

    def __init__(self, model: NormalMixture, size: int = 81, reach: float = 4.5):
        check_model(model, 2)
        self.size = count(size, "size", 3)
        sds = np.sqrt(model.variances.diagonal(axis1=1, axis2=2))
        low = (model.means - positive(reach, "reach") * sds).min(0)
        high = (model.means + reach * sds).max(0)
        self.xs, self.ys = np.linspace(low, high, self.size).T.copy()
        self.spacing: Array = (high - low) / (self.size - 1)
        mesh = np.meshgrid(self.xs, self.ys, indexing="ij")
        self.points: Array = np.stack(mesh, axis=-1).reshape(-1, 2)
        self.masses: Array = model.pdf(self.points) * self.spacing.prod()

    def overlap(self, a: ArrayLike, b: ArrayLike) -> Array:
        """Return the mass with label i in `a` and j in `b`, for all i and j."""
        return overlap(a, b, self.masses)

    def distance(self, a: ArrayLike, b: ArrayLike) -> float:
        """Return the distance in measure between two labellings of the cells."""
        return distance_from_overlap(self.overlap(a, b))


def overlap(a: ArrayLike, b: ArrayLike, masses: np.ndarray) -> Array:
    """Add up the masses of the points that have each pair of labels."""
    a, b = _labels(a, len(masses)), _labels(b, len(masses))
    rows, columns = a.max() + 1, b.max() + 1
    table = np.bincount(a * columns + b, masses, rows * columns).astype(float)
    return table.reshape(rows, columns)


def _labels(labels: ArrayLike, size: int) -> IntArray:
    labels = np.asarray(labels)
    if labels.shape != (size,) or labels.dtype.kind not in "biu" or labels.min() < 0:
        raise ValueError(f"labels must be {size} whole numbers from 0, one per cell")
    return labels.astype(np.intp, copy=False)


@lru_cache(maxsize=8)
def _quadrature(model: NormalMixture) -> tuple[Array, Array, IntArray]:
    """Return points and masses that stand in for the model, and their true labels.

    Each component gets its own points, so that a narrow one is not missed.
    """
    d = model.dimension
    if d == 2:
        # A square lattice, turned so that no row runs along a likely border.
        ticks, slope = np.linspace(-5, 5, 126), (np.sqrt(5) - 1) / 2
        turned = np.add.outer(ticks, 1j * ticks).ravel() * np.exp(1j * np.arctan(slope))
        z = np.column_stack([turned.real, turned.imag])[np.abs(turned) < 5]
        shares = np.exp((z**2).sum(1) / -2)
    else:
        from scipy.stats import qmc  # slow to import, and needed only here

        cube = qmc.Sobol(d, scramble=False).random(SOBOL_POINTS)
        z, shares = ndtri(cube + 0.5 / SOBOL_POINTS), np.ones(SOBOL_POINTS)
    points = model.means[:, None] + z @ np.linalg.cholesky(model.variances).mT
    masses = np.outer(model.weights, shares / shares.sum())
    return points.reshape(-1, d), masses.ravel(), model.predict(points).ravel()


def grid_distance(model: NormalMixture, first: Labeller, second: Labeller) -> float:
    """Return the distance in measure under `model` between two labelling functions.

    In the plane, each component's mass is summed over a grid of 0.08 of its
    standard deviations. In more dimensions 4096 points of the Sobol sequence
    replace that grid, and the error is a few thousandths.
    """
    points, masses, truth = _quadrature(model)
    a, b = (truth if f == model.predict else f(points) for f in (first, second))
    return distance_from_overlap(overlap(a, b, masses))
