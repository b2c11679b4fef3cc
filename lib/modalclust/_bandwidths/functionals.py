"""Kernel estimates of the integrals ψ = ∫ f Dʳf, for a density in d dimensions.

For even r, ψ is a tensor with r axes of length d. Its estimate with pilot matrix G
is the mean of Dʳφ_G(Xᵢ − Xⱼ) over all pairs, those with i = j included.

Where G is the identity, differentiating aₖ times along each axis k multiplies
exp(−|u|²/2) by the product of the Hermite polynomials He_aₖ(uₖ). The sums of these
products over all pairs are held in a table, indexed by (a₁, …, a_d).
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np
from numpy.polynomial.hermite_e import herme2poly, hermevander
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
    """Fill the table without ever forming the powers of a difference.

    By the binomial theorem, (x − y)ᵃ/a! is the sum of xᵇ/b! · (−y)ᶜ/c! over
    b + c = a. So the sums over pairs are products of three matrices: powers of the
    rows, kernel weights, and powers again. Swapping b and c changes nothing.
    """
    n, d = z.shape
    codes, powers = zip(*_powers(z, order), strict=True)
    lower = powers[: order // 2 + 1]
    stacked = np.concatenate(lower)
    smoothed = np.empty_like(stacked)
    for block in blocks(n, n):
        squares = cdist(z, z[block], "sqeuclidean").clip(max=1000)
        smoothed[:, block] = stacked @ np.exp(squares / -2)
    moments = np.zeros((order + 1) ** d)
    for c, part in enumerate(np.split(smoothed, np.cumsum([*map(len, lower)])[:-1])):
        for b in range(c, order - c + 1, 2):
            terms = powers[b] @ part.T * (-1) ** c * (1 if b == c else 2)
            np.add.at(moments, np.add.outer(codes[b], codes[c]), terms)

    hermite = np.zeros((order + 1, order + 1))
    for a, unit in enumerate(np.eye(order + 1)):
        hermite[: a + 1, a] = herme2poly(unit) * factorial(np.arange(a + 1))
    return _along_every_axis(moments.reshape((order + 1,) * d), hermite)


def _powers(z: Array, order: int) -> Iterator[tuple[IntArray, Array]]:
    """For each degree, yield the table's index of every a, and the rows' zᵃ/a!."""
    n, d = z.shape
    places, columns = _places(d, order), z.T.copy()
    codes, powers = np.zeros(1, np.intp), np.ones((1, n))
    yield codes, powers
    for _ in range(order):
        codes, first = np.unique(np.add.outer(codes, places), return_index=True)
        parent, axis = np.divmod(first, d)
        powers = powers[parent]
        powers *= columns[axis]
        powers /= (codes // places[axis] % (order + 1))[:, None]
        yield codes, powers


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
