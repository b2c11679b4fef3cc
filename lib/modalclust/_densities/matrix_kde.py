"""The Gaussian kernel estimate with a bandwidth matrix H, summed exactly.

In coordinates where H is the identity, the kernel is a standard normal density.
Everything in several dimensions is computed in those coordinates.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from modalclust._checks import Array, finite
from modalclust._densities.mixture import is_covariance
from modalclust._rows import blocks


def as_matrix(bandwidth: ArrayLike, d: int, alternatives: str = "") -> Array:
    """Return a copy of H, given H itself or the h of H = h²I."""
    refusal = ValueError(
        "bandwidth must be a positive number or a symmetric positive definite "
        f"{d} × {d} matrix{alternatives}; got {bandwidth!r:.80}"
    )
    try:
        H = finite(bandwidth, "bandwidth")
    except ValueError:
        raise refusal from None
    if H.ndim == 0 and 1e-150 < H < 1e150 and not isinstance(bandwidth, bool):
        return H**2 * np.eye(d)
    if H.shape != (d, d) or not is_covariance(H):
        raise refusal
    return H.copy()


class Whitening:
    """The change of coordinates that turns H into the identity."""

    def __init__(self, x: Array, H: Array) -> None:
        # The median keeps the bulk of the data precise, whatever the outliers.
        self.centre = np.median(x, axis=0)
        self.sds = np.sqrt(H.diagonal())
        self.root = np.linalg.cholesky(H / self.sds / self.sds[:, None])

    def forward(self, points: Array) -> Array:
        return ((points - self.centre) / self.sds) @ np.linalg.inv(self.root).T

    def back(self, points: Array) -> Array:
        return self.centre + (points @ self.root.T) * self.sds


def matrix_density(x: Array, H: Array, points: Array) -> Array:
    """Return the kernel estimate of the sample x, (n, d), at points (m, d)."""
    frame = Whitening(x, H)
    data, points = frame.forward(x), frame.forward(points)
    sums = np.empty(len(points))
    for block in blocks(len(points), len(data)):
        sums[block] = np.exp(cdist(points[block], data, "sqeuclidean") / -2).sum(1)
    volume = np.prod(np.sqrt(2 * np.pi) * frame.sds * frame.root.diagonal())
    return sums / (len(x) * volume)
