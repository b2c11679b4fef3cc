"""From a sample to its modal clustering."""

from typing import Any

import numpy as np

from modalclust._checks import count
from modalclust._clustering.across_bandwidths import across_bandwidths
from modalclust._clustering.merging import keep_best, merge_small
from modalclust._clustering.one_bandwidth import at_one_bandwidth
from modalclust._clustering.ranking import RANKED
from modalclust._clustering.result import Clustering
from modalclust._intake import as_sample


def cluster(
    x: Any, bandwidth: Any = "pi1", *, min_size: int = 1, n_clusters: int | None = None
) -> Clustering:
    """Cluster a sample by the modes of its Gaussian kernel estimate.

    Parameters
    ----------
    x
        A list, array, Series or DataFrame, with one row for each observation
        and one to six columns.
    bandwidth
        "likely" is the call for real data. It looks across bandwidths, and keeps the
        hills that are more likely real than not. "auto" keeps only the proven ones.
        Anything else takes one estimate, and makes a cluster of its every mode: one
        of `SELECTORS`; a number h, the kernel's standard deviation; or a matrix H,
        its covariance. In d dimensions a number means H = h²I.
    min_size
        A cluster with fewer points joins the large cluster that has the point
        nearest to its mode. By default nothing is merged.
    n_clusters
        Keep this many, the best supported. The rest join a neighbour over their
        highest pass. With "likely", "auto" or the default they are sought across
        bandwidths, and otherwise among the one estimate's modes.

    Examples
    --------
    >>> fit = cluster([1.0, 1.2, 0.9, 5.0, 5.3], bandwidth=0.5)
    >>> fit.labels.tolist(), fit.predict([-100, 4]).tolist()
    ([0, 0, 0, 1, 1], [0, 1])
    >>> cluster([1, 2, 101, 102, 201, 202], "likely").modes.round(1)
    array([  1.5, 101.5, 201.5])
    """
    rows, columns = as_sample(x)
    min_size = count(min_size, "min_size")
    k = None if n_clusters is None else count(n_clusters, "n_clusters")
    name = bandwidth if isinstance(bandwidth, str) else ""
    name = "likely" if name == "pi1" and k else name
    if name in RANKED and np.ptp(rows, axis=0).any():
        fit = across_bandwidths(rows, columns, name, k)
    else:
        fit = at_one_bandwidth(rows, columns, name or bandwidth)
        fit = keep_best(fit, k) if k else fit
    # A hill that lies between two recorded values holds no row, and is merged too.
    fit = merge_small(fit, min_size) if min_size > 1 or name in RANKED else fit
    if k and (found := np.count_nonzero(fit.sizes)) < k:
        where = "across all bandwidths" if name in RANKED else "at this bandwidth"
        size = f" of at least {min_size:,} points" * (min_size > 1)
        remedy = ', or pass "likely" as the bandwidth' * (name not in RANKED)
        raise ValueError(
            f"n_clusters is {k:,}, but {where} the sample shows only "
            f"{found:,} hill(s){size}; ask for fewer{remedy}"
        )
    return fit
