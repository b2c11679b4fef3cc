"""Kernel estimates of the integrals ψ = ∫ f Dʳf, for a density in d dimensions.

For even r, ψ is a tensor with r axes of length d. Its estimate with pilot matrix G
is the mean of Dʳφ_G(Xᵢ − Xⱼ) over all pairs, those with i = j included.

Where G is the identity, differentiating aₖ times along each axis k multiplies
exp(−|u|²/2) by the product of the Hermite polynomials He_aₖ(uₖ). The sums of these
products over all pairs are held in a table, indexed by (a₁, …, a_d).
"""

from functools import reduce

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import fft
from scipy.spatial.distance import cdist
from scipy.special import factorial

from modalclust._checks import Array, IntArray
from modalclust._densities.binned import bilinear_bins
from modalclust._rows import blocks

EXACT_ROWS = 200  # a larger sample in the plane is binned
NODES_PER_BANDWIDTH = 8
REACH = 7  # in bandwidths; pairs further apart add nothing
WINDOW = 512  # nodes on each side of the centre


def estimate_functional(x: Array, G: Array, order: int) -> Array:
    """Return the estimate of ψ of an even order, from a centred sample (n, d)."""
    n, d = x.shape
    values, vectors = np.linalg.eigh(G)
    inverse_root = (vectors / np.sqrt(values)) @ vectors.T
    sums = _binned_sums if d == 2 and n > EXACT_ROWS else _exact_sums
    table = sums(x @ inverse_root, order)
    # An entry of the tensor depends only on how often each axis occurs in its index.
    tensor = table.take(reduce(np.add.outer, [_places(d, order)] * order))
    scale = n**2 * np.sqrt(np.prod(2 * np.pi * values))
    return _along_every_axis(tensor, inverse_root) / scale  # the chain rule


def _exact_sums(z: Array, order: int) -> Array:
    """Fill the table without ever forming a polynomial of a difference.

    With pₐ(x) = Heₐ(√2 x) / (√2ᵃ a!), Heₐ(x − y)/a! is the sum of p_b(x) p_c(−y) over
    b + c = a. So the sums over pairs are products of three matrices: polynomials of
    the rows, kernel weights, and polynomials again. Swapping b and c changes nothing.
    """
    (n, d), degrees = z.shape, np.arange(order + 1)
    b = np.argwhere(reduce(np.add.outer, [degrees] * d) <= order)
    c = b[lower := b.sum(1) <= order // 2]
    scales = np.sqrt(2) ** degrees * factorial(degrees)
    p = (hermevander(np.sqrt(2) * z, order) / scales).T.copy()
    low, sums = p[c, range(d)].prod(1), np.zeros((len(b), len(c)))
    for block in blocks(n, n):
        weights = np.exp(cdist(z[block], z, "sqeuclidean").clip(max=1000) / -2)
        sums += p[b, range(d), block].prod(1) @ (weights @ low.T)
    i, j = np.nonzero(b.sum(1)[:, None] + c.sum(1) == order)
    a, swaps = b[i] + c[j], np.where(lower[i], 1, 2) * (-1) ** c[j].sum(1)
    terms = sums[i, j] * swaps * factorial(a).prod(1)
    return np.bincount(a @ _places(d, order), terms).astype(float)


def _binned_sums(z: Array, order: int) -> Array:
    """Fill the table for linearly binned data, whose differences form a lattice."""
    position = z * NODES_PER_BANDWIDTH
    lags = REACH * NODES_PER_BANDWIDTH
    ticks = np.arange(-lags, lags + 1)
    pairs = np.zeros((len(ticks), len(ticks)))
    # The few points beyond the window are taken to have no neighbours.
    inside = (np.abs(position[:, 0]) < WINDOW) & (np.abs(position[:, 1]) < WINDOW)
    pairs[lags, lags] = (~inside).sum()
    if inside.any():
        across, up = position[:, 0][inside], position[:, 1][inside]
        across, up = across - np.floor(across.min()), up - np.floor(up.min())
        shape = tuple(
            fft.next_fast_len(max(int(top) + 2, lags + 1) + lags, real=True)
            for top in (across.max(), up.max())
        )
        spectrum = np.abs(fft.rfft2(bilinear_bins(across, up, shape))) ** 2
        pairs += fft.irfft2(spectrum, shape)[np.ix_(ticks, ticks)]
    u = ticks / NODES_PER_BANDWIDTH
    kernels = np.asarray(hermevander(u, order), float) * np.exp(u**2 / -2)[:, None]
    return _along_every_axis(pairs, kernels)


def _places(d: int, order: int) -> IntArray:
    """How far along the flattened table one more derivative on each axis leads."""
    return (order + 1) ** np.arange(d)[::-1]


def _along_every_axis(tensor: Array, matrix: Array) -> Array:
    for _ in range(tensor.ndim):
        tensor = np.tensordot(tensor, matrix, (0, 0))
    return tensor
