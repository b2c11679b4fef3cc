"""Answers to the exercises on the error in the plane."""

import numpy as np
from scipy.stats import multivariate_normal

from modalclust import multivariate

MEAN_SIZE = np.sqrt(2 / np.pi)


def saddles(mixture):
    return [curve[0] for curve in multivariate.boundaries(mixture)[::2]]


def differences(mixture, point, step=None):
    """The matrix of second differences of the density."""
    step = step or 1e-3 * np.sqrt(np.linalg.eigvalsh(mixture.variances).min())

    def entry(a, b):
        corners = point + step * np.array([a + b, a - b, b - a, -a - b])
        return mixture.pdf(corners) @ [1, -1, -1, 1]

    return np.array([[entry(a, b) for a in np.eye(2)] for b in np.eye(2)])


def ratio(matrix):
    low, high = np.linalg.eigvalsh(matrix)
    return high / abs(low)


class SaddleRatio:
    label = "ex-saddle-ratio"

    def wrong_upside_down(mixture):
        return [1 / ratio(differences(mixture, each)) for each in saddles(mixture)]

    def wrong_leaves_out_the_mixed_derivative(mixture):
        return [ratio(np.eye(2) * differences(mixture, at)) for at in saddles(mixture)]

    def wrong_lists_each_saddle_twice(mixture):
        curves = multivariate.boundaries(mixture)
        return [ratio(differences(mixture, curve[0])) for curve in curves]

    def wrong_fixed_step(mixture):
        return [ratio(differences(mixture, each, 0.01)) for each in saddles(mixture)]

    def right_by_the_exact_second_derivatives(mixture):
        def exact(point):
            total = np.zeros((2, 2))
            parts = zip(mixture.weights, mixture.means, mixture.variances, strict=True)
            for weight, mean, variance in parts:
                precision = np.linalg.inv(variance)
                pull = precision @ (point - mean)
                height = weight * multivariate_normal(mean, variance).pdf(point)
                total += height * (np.outer(pull, pull) - precision)
            return total

        return np.array([ratio(exact(each)) for each in saddles(mixture)])


def bands(mixture, n, h):
    """For each band, the length so far, the density and the standard deviation."""
    for points, spread in multivariate.error_bands(mixture, n, h):
        along = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
        yield along, mixture.pdf(points), np.linalg.norm(spread, axis=1)


class BandMass:
    label = "ex-band-mass"

    def wrong_assumes_even_spacing(mixture, n, h):
        parts = (s[-1] * np.mean(f * sd) for s, f, sd in bands(mixture, n, h))
        return MEAN_SIZE * sum(parts)

    def wrong_area_for_mass(mixture, n, h):
        return MEAN_SIZE * sum(np.trapezoid(sd, s) for s, _, sd in bands(mixture, n, h))

    def wrong_standard_deviation_for_mean_size(mixture, n, h):
        return sum(np.trapezoid(f * sd, s) for s, f, sd in bands(mixture, n, h))

    def wrong_first_band_only(mixture, n, h):
        s, f, sd = next(bands(mixture, n, h))
        return MEAN_SIZE * np.trapezoid(f * sd, s)

    def right_by_the_midpoint_rule(mixture, n, h):
        total = 0
        for points, spread in multivariate.error_bands(mixture, n, h):
            middles, sd = (points[1:] + points[:-1]) / 2, np.hypot(*spread.T)
            lengths = np.hypot(*np.diff(points, axis=0).T)
            total += lengths @ (mixture.pdf(middles) * (sd[1:] + sd[:-1]) / 2)
        return MEAN_SIZE * total
