"""Minimise a smooth function over scalar, diagonal or full bandwidth matrices."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from modalclust._checks import Array

CLASSES = ("scalar", "diagonal", "full")
_NUDGE = np.finfo(float).eps ** (1 / 3)  # the best step for a central difference


def minimise_matrix(
    criterion: Callable[[Array], Array], start: Array, matrix: str = "full"
) -> Array:
    """Return the local minimiser, from `start`, of a positive criterion.

    The search runs over a Cholesky factor with the logarithm of its diagonal, so
    every matrix tried is positive definite. `start` must belong to the class.
    The criterion takes a stack of matrices, so one call gives its whole gradient.
    """
    if matrix not in CLASSES:
        raise ValueError(f"matrix must be one of {', '.join(CLASSES)}, not {matrix!r}")
    d = len(start)
    size = {"scalar": 1, "diagonal": d, "full": d * (d + 1) // 2}[matrix]
    root, (rows, columns) = np.linalg.cholesky(start), np.tril_indices(d, -1)
    nudges = _NUDGE * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])

    def build(parameters: Array) -> Array:
        lower = np.eye(d) * np.exp(parameters[..., None, :d])
        if matrix == "full":
            lower[..., rows, columns] = parameters[..., d:]
        return (factor := root @ lower) @ factor.mT

    def value_and_slope(parameters: Array) -> tuple[float, Array]:
        values = np.log(criterion(build(parameters + nudges)))
        here, up, down = np.split(values, [1, -size])
        return here[0], (up - down) / (2 * _NUDGE)

    best = minimize(value_and_slope, np.zeros(size), jac=True, tol=1e-7)
    return build(best.x)
