"""Rivals in several columns, where a kernel estimate blurs hills into one another.

Each hill of the sample is given a few normal components. A Gibbs sampler then deals the
rows out among the components, draws each component anew from its rows, and repeats. So
it wanders among the mixtures that fit the sample. The clusters of each are a rival.
"""

from collections.abc import Iterator

import numpy as np

from modalclust._basins.basins import pool
from modalclust._checks import Array, IntArray
from modalclust._densities.ascent import Landscape
from modalclust._densities.matrix_kde import Whitening
from modalclust._graphs import pieces
from modalclust._progress import progress
from modalclust._rows import blocks
from modalclust._uncertainty.smoothing import SPECK, own_covariance

Mixture = tuple[Array, Array, Array]  # weights, means and covariances

# The constants were chosen by simulation.
PER_HILL, IN_ALL = 6, 40  # components; but every hill has at least two
STARTS, KEPT = 3, range(50, 60, 2)  # runs of the sampler, and their steps that count
NARROWER = 0.65  # a component expects this share of the covariance of its hill
SPARSE = 0.1  # imaginary rows in a component: so few that a needless one dies out
SETTLED = 0.99  # a row with this share in one group needs no climb
POOLED, FAR = 0.3, 30  # in standard deviations of a hill


def rival_labels(
    rows: Array, hills: IntArray, rng: np.random.Generator
) -> Iterator[IntArray]:
    """Yield each rival's labels for the rows, given the hill of each."""
    parts = [_prepared(rows[hills == hill], rng) for hill in np.unique(hills)]
    points, counts, centres, shapes = map(np.concatenate, zip(*parts, strict=True))
    each = np.clip(IN_ALL // len(parts), 2, PER_HILL)
    centres, shapes = centres.repeat(each, 0), shapes.repeat(each, 0)
    sizes = np.repeat([part[1].sum() for part in parts], each)
    # Many hills are slow, and average out the luck of a start by themselves.
    starts = np.clip(STARTS * IN_ALL // len(sizes), 1, STARTS)
    with progress("rivals", starts * KEPT.stop) as advance:
        for _ in range(starts):
            means = centres + _times_noise(np.linalg.cholesky(shapes), rng)
            mixture = sizes, means, shapes
            for step in range(KEPT.stop):
                mixture = gibbs_step(mixture, points, counts, centres, shapes, rng)
                if step in KEPT:
                    yield _labels(rows, *mixture)
                advance(1)


def gibbs_step(
    mixture: Mixture,
    points: Array,
    counts: Array,
    centres: Array,
    shapes: Array,
    rng: np.random.Generator,
) -> Mixture:
    """Draw the next mixture. A small component keeps near its centre and shape."""
    d, shares = points.shape[1], Landscape(*mixture).shares(points)
    dealt = rng.multinomial(counts.astype(int), shares.T).T.astype(float)
    sizes = dealt.sum(1, keepdims=True)
    pull, firmness = 0.06 * d, 3 * d  # a centre's and a shape's worth, in rows
    # Given its rows, a component has a normal-inverse-Wishart distribution.
    means = (dealt @ points + pull * centres) / (sizes + pull)
    offsets, moves = points - means[:, None], (centres - means)[:, None]
    scatter = (dealt[..., None] * offsets).mT @ offsets
    scatter += firmness * shapes + pull * moves.mT @ moves
    squares = rng.chisquare(sizes + firmness + np.arange(d)[::-1])
    bartlett = np.tril(rng.normal(size=scatter.shape), -1)
    bartlett += np.sqrt(squares)[:, None] * np.eye(d)
    roots = np.linalg.cholesky(scatter) @ np.linalg.inv(bartlett).mT
    means += _times_noise(roots, rng) / np.sqrt(sizes + pull)
    return rng.gamma(sizes[:, 0] + SPARSE), means, roots @ roots.mT


def _times_noise(roots: Array, rng: np.random.Generator) -> Array:
    return np.einsum("kij,kj->ki", roots, rng.normal(size=roots.shape[:2]))


def _prepared(part: Array, rng: np.random.Generator) -> tuple[Array, ...]:
    """Return a hill's points and their counts, and its centre and shape."""
    # A little noise keeps a component from collapsing on to a flat hill.
    variances = own_covariance(part).diagonal() / len(part)
    part = rng.normal(part, SPECK + np.sqrt(variances))
    covariance = own_covariance(part) + SPECK**2 * np.eye(len(variances))
    frame = Whitening(part, covariance)
    points, counts = pool(frame.forward(part).clip(-FAR, FAR), POOLED)
    return frame.back(points), counts, frame.centre[None], NARROWER * covariance[None]


def _labels(rows: Array, weights: Array, means: Array, covariances: Array) -> IntArray:
    """Group components by the mode that they climb to, and give each row a group."""
    mixture = Landscape(weights, means, covariances)
    ends = mixture.shift(means, 50)
    near = Landscape(weights, ends, covariances).pulls(ends)[1] < 0.1
    group = pieces(np.array(np.nonzero(near & near.T)), len(ends))
    members, labels = np.eye(group.max() + 1)[:, group], []
    for some in blocks(len(rows), len(ends)):
        shares = members @ mixture.shares(rows[some])
        # Two groups are not equally dense at their valley. So rows near it climb first.
        torn = shares.max(0) < SETTLED
        shares[:, torn] = members @ mixture.shares(mixture.shift(rows[some][torn], 2))
        labels.append(shares.argmax(0))
    return np.concatenate(labels)
