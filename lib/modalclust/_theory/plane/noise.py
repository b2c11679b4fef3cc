"""How far sampling moves a boundary: the variance of its displacement ξ.

Mean shift takes a point x of the smoothed density's boundary to M(x), also on it, and
multiplies a small distance from the boundary by a(x). A sample adds an error e(x)
across the boundary. The sample's own boundary is carried into itself, so to first order

    ξ(M(x)) = a(x) ξ(x) + e(x).

This is linear in e, whose covariance has a closed form. Here H is the identity.
"""

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from modalclust._checks import Array
from modalclust._densities.mixture import NormalMixture
from modalclust._theory.plane.boundaries import smoothed
from modalclust._theory.plane.tracing import lagrange, left_of, unit

MAX_NODES = 20_000
REPORTED = 200  # points of an arm at which the variance is returned


def displacement(model: NormalMixture, arm: Array) -> tuple[Array, Array]:
    """Return points along an arm, and √n times ξ's sd at each, as a normal vector."""
    lengths = np.r_[0, np.linalg.norm(np.diff(arm, axis=0), axis=1).cumsum()]
    curve = CubicSpline(lengths, arm)
    # The noise changes within a bandwidth, so the nodes must be closer than that.
    size = max(int(3 * lengths[-1]), 2 * REPORTED)
    if size > MAX_NODES:
        raise ValueError(
            f"the bandwidth is too small: a boundary is {lengths[-1]:.3g} bandwidths "
            f"long, and at most {MAX_NODES // 3} can be resolved"
        )
    s = np.linspace(0, lengths[-1], size, endpoint=False)
    x, normals = curve(s), left_of(unit(curve(s, 1)))
    log_f, step, slope = smoothed(model, np.eye(2))._landscape.log_density(x)

    landing = s
    for _ in range(6):  # slide back along the curve to M(x)
        ahead = ((x + step - curve(landing)) * unit(curve(landing, 1))).sum(1)
        landing = (landing + ahead).clip(0, s)
    across = left_of(unit(curve(landing, 1)))
    stretch = np.einsum("mi,mij,mj->m", across, np.eye(2) + slope, normals)
    near = (np.searchsorted(s, landing) - 2).clip(0, size - 4)[:, None] + np.arange(4)
    entries = lagrange(s[near], landing).ravel(), near.ravel(), 4 * np.arange(size + 1)
    equations = sparse.csr_array(entries, (size, size)) - sparse.diags_array(stretch)

    # Report most closely near the saddle, where the variance changes fastest.
    kept = np.unique((np.linspace(0, 1, REPORTED) ** 2 * (size - 1)).astype(int))
    chosen = sparse.eye_array(size, format="csc")[:, kept].toarray()
    weights = splu(equations.T.tocsc()).solve(chosen)  # ξ[kept] = weights.T @ e
    covariance = _error_covariance(model, x, step, log_f, across)
    variance = (weights * (covariance @ weights)).sum(0)
    return x[kept], np.sqrt(variance.clip(0))[:, None] * normals[kept]


def _error_covariance(
    model: NormalMixture, x: Array, step: Array, log_f: Array, across: Array
) -> sparse.csr_array:
    """Return n times the covariance of e between the nodes.

    e(x) is the sample's mean of φ(x − X) (X − M(x)) / f_H(x), taken across the
    boundary. The product of two kernels is a kernel of half the variance at their
    midpoint, so the moments of X under it come from f smoothed by H/2.
    """
    narrowest = np.sqrt(np.linalg.eigvalsh(model.variances).min())
    pairs = KDTree(x).query_pairs(10 / min(narrowest, 1), output_type="ndarray")
    i, j = np.vstack([pairs, np.column_stack([np.arange(len(x))] * 2)]).T
    half = (x[j] - x[i]) / 2
    half_smoothed = smoothed(model, np.eye(2) / 2)._landscape
    log_mid, gradient, hessian = half_smoothed.log_density(x[i] + half)
    spread = np.einsum(
        "mi,mij,mj->m", across[i], np.eye(2) / 2 + hessian / 4, across[j]
    )
    first = (across[i] * (gradient / 2 + half - step[i])).sum(1)
    second = (across[j] * (gradient / 2 - half - step[j])).sum(1)
    scale = np.exp(log_mid - log_f[i] - log_f[j] - (half**2).sum(1)) / (4 * np.pi)
    values = scale * (spread + first * second) * np.where(i == j, 0.5, 1)
    upper = sparse.csr_array((values, (i, j)), (len(x), len(x)))
    return upper + upper.T
