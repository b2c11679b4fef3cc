"""Answers to the exercises on the univariate study."""

import numpy as np
from scipy.optimize import linear_sum_assignment

import modalclust as mc
from modalclust import studies


class Pairing:
    label = "ex-pairing"

    def wrong_ratio_of_variances(first, second):
        return np.var(first - second) / (np.var(first) + np.var(second))

    def wrong_adds_standard_deviations(first, second):
        return np.std(first - second) / (np.std(first) + np.std(second))

    def wrong_upside_down(first, second):
        return np.sqrt((np.var(first) + np.var(second)) / np.var(first - second))

    def wrong_assumes_equal_variances(first, second):
        return np.sqrt(abs(1 - np.corrcoef(first, second)[0, 1]))

    def right_by_the_covariance(first, second):
        matrix = np.cov(first, second)
        return np.sqrt(abs(1 - 2 * matrix[0, 1] / np.trace(matrix)))


def draw(density, size, indices):
    return [density.sample(size, studies.replicate_rng(0, i)) for i in indices]


def distances(density, samples, factor):
    fits = (mc.cluster(x, factor * mc.select_bandwidth(x)) for x in samples)
    return [mc.distance_in_measure(density, fit) for fit in fits]


class LuckyWin:
    label = "ex-lucky-win"

    def wrong_ignores_the_factor(density, size, factor, replicates):
        return np.mean(distances(density, draw(density, size, range(replicates)), 1))

    def wrong_repeats_one_sample(density, size, factor, replicates):
        return np.mean(distances(density, draw(density, size, [0]), factor))

    def wrong_widens_the_oracle(density, size, factor, replicates):
        h = factor * mc.gradient_mise_bandwidth(density, size)
        fits = (mc.cluster(x, h) for x in draw(density, size, range(replicates)))
        return np.mean([mc.distance_in_measure(density, fit) for fit in fits])

    def right_by_matching_the_levels(density, size, factor, replicates):
        true, total = np.r_[0, density.cdf(density.partition.boundaries), 1], 0
        for x in draw(density, size, range(replicates)):
            cuts = mc.cluster(x, factor * mc.select_bandwidth(x)).partition.boundaries
            found = np.r_[0, density.cdf(cuts), 1]
            upper = np.minimum.outer(true[1:], found[1:])
            table = (upper - np.maximum.outer(true[:-1], found[:-1])).clip(0)
            total += 1 - table[linear_sum_assignment(-table)].sum()
        return total / replicates
