"""The paper's method: one kernel estimate, and a cluster for its every mode."""

from typing import Any

import numpy as np

from modalclust._bandwidths.selectors import SELECTORS, check_method, choose
from modalclust._basins.basins import Basins
from modalclust._checks import Array
from modalclust._clustering.ranking import RANKED
from modalclust._clustering.result import Clustering
from modalclust._densities.binned import BinnedSample
from modalclust._densities.matrix_kde import as_matrix
from modalclust._densities.partition import Partition


def at_one_bandwidth(
    rows: Array, columns: tuple[str, ...], bandwidth: Any
) -> Clustering:
    """Cluster by one kernel estimate, whose bandwidth is given or named."""
    dimension = len(columns)
    sample = rows[:, 0] if dimension == 1 else rows
    one_point = not np.ptp(rows, axis=0).any()
    notes = ["All the points are the same."] if one_point else []

    if isinstance(bandwidth, str) and bandwidth in (*RANKED, *SELECTORS):
        method = bandwidth
        if method not in RANKED:
            check_method(method, rows)
        if one_point:
            bandwidth = 0.0 if dimension == 1 else np.zeros((dimension, dimension))
        else:
            bandwidth, notes = choose(rows, columns, method)
    else:
        H = as_matrix(
            bandwidth, dimension, f", 'likely', 'auto', or one of {SELECTORS}"
        )
        method, bandwidth = "given", H if dimension > 1 else float(np.sqrt(H[0, 0]))

    if one_point:
        marks, modes, labels = np.empty(0), sample[:1], np.zeros(len(rows), np.intp)
    elif dimension == 1:
        modes, marks = BinnedSample(np.sort(sample), bandwidth).modes_and_valleys()
        labels = Partition(marks).predict(sample)
    else:
        modes, labels = Basins(rows, bandwidth).find(rows)
        marks = modes
    found = (sample, columns, labels, modes, bandwidth, method, tuple(notes))
    return Clustering(*found, _landmarks=marks, _cluster_of_basin=np.arange(len(modes)))
