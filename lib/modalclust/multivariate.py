"""Bandwidth matrices and the discretised distance in measure, step by step.

`modalclust.cluster` and `modalclust.distance_in_measure` work in several dimensions
without these. They are the parts of the bivariate study, and the AEDM in the plane.
"""

from modalclust._basins.grid_shift import GridShift
from modalclust._distance.grid import Grid
from modalclust._pickles import pickle_by_public_name as _pickle_by_public_name
from modalclust._theory.mise import matrix_mise, mise_matrix
from modalclust._theory.plane.formula import aedm, boundaries, error_bands

__all__ = [
    "Grid",
    "GridShift",
    "aedm",
    "boundaries",
    "error_bands",
    "matrix_mise",
    "mise_matrix",
]
_pickle_by_public_name(__name__)
