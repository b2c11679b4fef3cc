"""Modal clustering as a scikit-learn estimator. Needs the ``sklearn`` extra."""

from typing import Any, Self

import numpy as np

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "modalclust.sklearn needs scikit-learn 1.6 or later: pip install scikit-learn"
    ) from error

from modalclust._checks import Array, IntArray
from modalclust._clustering.cluster import cluster
from modalclust._intake import column_names, refuse_times

__all__ = ["ModalClustering"]


class _Named:
    """Checked rows, with the names of the frame that they came in."""

    def __init__(self, rows: Array, columns: tuple[str, ...]) -> None:
        self.rows, self.columns = rows, columns

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return self.rows


class ModalClustering(ClusterMixin, BaseEstimator):
    """Cluster by the basins of the modes of a Gaussian kernel estimate.

    Parameters
    ----------
    bandwidth : str, float or matrix, default "pi1"
        "likely", which is the choice for real data; "auto"; a selector's name; a
        number h; or a matrix H. See `modalclust.cluster`.
    min_size : int, default 1
        Clusters with fewer points are merged into larger ones.
    n_clusters : int, optional
        Keep this many clusters, the best supported.

    Attributes
    ----------
    labels_ : array of shape (n_samples,)
        The cluster of each row.
    cluster_centers_ : array of shape (n_clusters, n_features)
        The modes.
    bandwidth_ : float or matrix
        The number h for one feature, and the matrix H for more.
    clustering_ : Clustering
        The whole result, to print or to pass to `modalclust.plot`.

    Notes
    -----
    Two of scikit-learn's estimator checks cannot apply, because they fit ten
    features and `modalclust.cluster` takes at most six: ``check_dtype_object`` and
    ``check_fit2d_1sample``. With fewer features, object arrays of numbers and
    samples of one row are accepted. The array API is not supported.

    Examples
    --------
    >>> model = ModalClustering(bandwidth=0.5).fit([[1.0], [1.2], [5.0], [5.2]])
    >>> model.labels_.tolist(), model.predict([[4.0]]).tolist()
    ([0, 0, 1, 1], [1])
    """

    n_clusters: int | None = None  # for estimators pickled by version 0.1

    def __init__(
        self,
        bandwidth: Any = "pi1",
        *,
        min_size: int = 1,
        n_clusters: int | None = None,
    ) -> None:
        self.bandwidth = bandwidth
        self.min_size = min_size
        self.n_clusters = n_clusters

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the clusters of X, of shape (n_samples, n_features). Ignore y."""
        refuse_times(X)
        rows = validate_data(self, X, dtype=np.float64)
        # A frame keeps its column names, for messages and plots.
        sample = _Named(rows, column_names(X)) if column_names(X) else rows
        self.clustering_ = cluster(
            sample, self.bandwidth, min_size=self.min_size, n_clusters=self.n_clusters
        )
        self.labels_ = self.clustering_.labels
        self.cluster_centers_ = self.clustering_.modes.reshape(-1, rows.shape[1])
        self.bandwidth_ = self.clustering_.bandwidth
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "clustering_")  # a fit that fails leaves n_features_in_

    def predict(self, X: Any) -> IntArray:
        """Return the cluster whose basin holds each row of X."""
        check_is_fitted(self)
        refuse_times(X)
        rows = validate_data(self, X, dtype=np.float64, reset=False)
        return self.clustering_.predict(rows)
