"""Answers to the exercises on the bivariate study."""

import numpy as np
from numpy.linalg import cholesky, inv
from scipy.special import softmax

import modalclust as mc


class Whitening:
    label = "ex-whitening"

    def wrong_forgets_the_transpose(points, H):
        return points @ inv(cholesky(H))

    def wrong_forgets_the_inverse(points, H):
        return points @ cholesky(H).T

    def wrong_forgets_the_root(points, H):
        return points @ inv(H)

    def wrong_only_rescales_the_columns(points, H):
        return points / np.sqrt(np.diag(H))

    def right_by_the_symmetric_root(points, H):
        values, vectors = np.linalg.eigh(H)
        return points @ (vectors / np.sqrt(values)) @ vectors.T


def mapped_labels(density, A, points):
    variances = A @ density.variances @ A.T
    mapped = mc.NormalMixture(density.weights, density.means @ A.T, variances)
    return mapped.predict(points @ A.T)


class Leaning:
    label = "ex-leaning"

    def wrong_follows_the_plain_gradient(density, H, points):
        return density.predict(points)

    def wrong_whitens_only_the_points(density, H, points):
        return density.predict(points @ inv(cholesky(H)).T)

    def wrong_forgets_the_inverse(density, H, points):
        return mapped_labels(density, cholesky(H), points)

    def wrong_forgets_the_root(density, H, points):
        return mapped_labels(density, inv(H), points)

    def right_by_following_the_flow(density, H, points):
        precisions = inv(density.variances)
        heights = np.log(density.weights) + np.linalg.slogdet(precisions)[1] / 2
        step = 0.3 / abs(np.linalg.eigvals(H @ precisions)).max()

        def move(x):
            offsets = density.means[:, None] - x
            pulls = offsets @ precisions
            shares = softmax(heights[:, None] - (pulls * offsets).sum(2) / 2, axis=0)
            return step * (shares[..., None] * pulls).sum(0) @ H

        ends, moving = np.array(points, float), np.arange(len(points))
        tolerance = 1e-4 * np.sqrt(np.linalg.eigvalsh(density.variances).min())
        while len(moving):
            shift = move(ends[moving] + move(ends[moving]) / 2)
            ends[moving] += shift
            moving = moving[np.linalg.norm(shift, axis=1) > tolerance]
        return np.linalg.norm(ends[:, None] - density.modes, axis=2).argmin(axis=1)
