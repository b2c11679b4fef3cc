"""Answers to the exercises on Rice's formula."""

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

import modalclust as mc
from modalclust import figures


def crossing(density, n, h, points, conditional=True):
    """The density of the slope at 0, and the mean and variance of its rate there."""
    nodes = figures.grid_for(density, reach=6)
    weights = density.pdf(nodes) / density.pdf(nodes).sum()
    u = np.subtract.outer(points, nodes) / h
    first, second = -u * norm.pdf(u) / h**2, (u**2 - 1) * norm.pdf(u) / h**3
    a1, a2 = first @ weights, second @ weights
    v1, v2 = (first**2 @ weights - a1**2) / n, (second**2 @ weights - a2**2) / n
    v12 = ((first * second) @ weights - a1 * a2) / n if conditional else 0
    return norm.pdf(0, a1, np.sqrt(v1)), a2 - v12 * a1 / v1, v2 - v12**2 / v1


class CountModes:
    label = "ex-count-modes"

    def wrong_still_counts_valleys(density, n, h, points):
        at_zero, mu, variance = crossing(density, n, h, points)
        return at_zero * (mc.psi(mu, variance) + mu) / 2

    def wrong_counts_every_crossing(density, n, h, points):
        at_zero, mu, variance = crossing(density, n, h, points)
        return at_zero * mc.psi(mu, variance)

    def wrong_positive_part_of_the_mean(density, n, h, points):
        at_zero, mu, _ = crossing(density, n, h, points)
        return at_zero * np.maximum(-mu, 0)

    def wrong_does_not_condition_on_the_slope(density, n, h, points):
        at_zero, mu, variance = crossing(density, n, h, points, conditional=False)
        return at_zero * (mc.psi(mu, variance) - mu) / 2

    def right_by_the_normal_distribution_function(density, n, h, points):
        at_zero, mu, variance = crossing(density, n, h, points)
        sd = np.sqrt(variance)
        return at_zero * (sd * norm.pdf(mu / sd) - mu * norm.cdf(-mu / sd))


def least_rice(mixture, n):
    return mc.rice_edm(mixture, n, mc.rice_bandwidth(mixture, n))


def least_size(error, target):
    low, high = 30, 10**7
    while high > 1.04 * low and high > low + 1:
        middle = round(np.sqrt(low * high))
        low, high = (low, middle) if error(middle) <= target else (middle, high)
    return high


class SampleSize:
    label = "ex-sample-size"

    def wrong_asks_the_aedm(mixture, target):
        return least_size(
            lambda n: mc.aedm(mixture, n, mc.aedm_bandwidth(mixture, n)), target
        )

    def wrong_uses_the_bandwidth_for_the_slope(mixture, target):
        return least_size(
            lambda n: mc.rice_edm(mixture, n, mc.gradient_mise_bandwidth(mixture, n)),
            target,
        )

    def wrong_uses_the_bandwidth_of_the_aedm(mixture, target):
        return least_size(
            lambda n: mc.rice_edm(mixture, n, mc.aedm_bandwidth(mixture, n)), target
        )

    def wrong_only_doubles(mixture, target):
        n = 30
        while least_rice(mixture, n) > target:
            n *= 2
        return n

    def right_by_a_root_finder(mixture, target):
        def excess(log_n):
            return np.log(least_rice(mixture, round(np.exp(log_n))) / target)

        return int(np.ceil(np.exp(brentq(excess, np.log(30), np.log(1e7), xtol=0.01))))
