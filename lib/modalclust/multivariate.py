"""Bandwidth matrices and the discretised distance in measure, step by step.

`modalclust.cluster` and `modalclust.distance_in_measure` work in several dimensions
without these. They are the parts of the bivariate study.
"""

from modalclust._math.grid_distance import Grid
from modalclust._math.matrix_mise import matrix_mise, mise_matrix
from modalclust._methods.grid_shift import GridShift

__all__ = ["Grid", "GridShift", "matrix_mise", "mise_matrix"]
