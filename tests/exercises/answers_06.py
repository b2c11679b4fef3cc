"""Answers to the exercises on selectors."""

from math import factorial

import numpy as np
from scipy.special import eval_hermitenorm

import modalclust as mc


def modes(sample, h):
    return len(mc.cluster(sample, h).modes)


def bisect(sample, low, high, close_enough, most=1):
    while not close_enough(low, high):
        middle = (low + high) / 2
        low, high = (middle, high) if modes(sample, middle) > most else (low, middle)
    return high


def within_a_share(low, high):
    return high - low < 0.005 * high


class CriticalSearch:
    label = "ex-critical-search"

    def wrong_absolute_tolerance(sample):
        return bisect(sample, 0, np.ptp(sample), lambda low, high: high - low < 0.01)

    def wrong_fixed_bracket(sample):
        return bisect(sample, 0.01, 10, within_a_share)

    def wrong_only_halves(sample):
        h = np.ptp(sample)
        while modes(sample, h / 2) == 1:
            h /= 2
        return h

    def right_by_walking_down_a_ladder(sample):
        h = np.ptp(sample)
        for ratio in (0.7, 0.95, 0.996):
            while modes(sample, ratio * h) == 1:
                h *= ratio
        return h


def bump(offsets, h, order):
    """A derivative of even order, or minus one of odd order, of a normal bump."""
    z = offsets / h
    bell = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    return eval_hermitenorm(order, z) * bell / h ** (order + 1)


def normal_roughness(s, sd):
    return factorial(2 * s) / factorial(s) / np.sqrt(np.pi) / (2 * sd) ** (2 * s + 1)


def over_pairs(x, s, g):
    return (-1) ** s * bump(np.subtract.outer(x, x), g, 2 * s).mean()


def as_an_integral(x, s, g):
    """The sum over pairs is the roughness of the estimate with bandwidth g/√2."""
    line = np.arange(min(x) - 8 * g, max(x) + 8 * g, g / 8)
    derivative = bump(np.subtract.outer(line, x), g / np.sqrt(2), s).mean(axis=1)
    return np.trapezoid(derivative**2, line)


def chain(x, start, orders, estimate=over_pairs):
    """Come down from the normal reference for one roughness, through these others."""
    roughness = normal_roughness(start, np.std(x, ddof=1))
    for s in orders:
        g = (2 * abs(bump(0, 1, 2 * s)) / (len(x) * roughness)) ** (1 / (2 * s + 3))
        roughness = estimate(x, s, g)
    return (3 * normal_roughness(1, 1) / (len(x) * roughness)) ** (1 / 7)


class Stages:
    label = "ex-stages"

    def wrong_always_two_stages(sample, stages):
        return mc.plugin_bandwidth(sample, 1)

    def wrong_one_stage_too_many(sample, stages):
        return chain(sample, stages + 4, range(stages + 3, 2, -1))

    def wrong_repeats_the_last_stage(sample, stages):
        return chain(sample, stages + 3, [3] * stages)

    def wrong_stops_before_the_third_derivative(sample, stages):
        return chain(sample, stages + 3, range(stages + 2, 3, -1))

    def right_by_integrating_the_squared_derivative(sample, stages):
        return chain(sample, stages + 3, range(stages + 2, 2, -1), as_an_integral)


def pair_sum(x, h):
    return bump(np.subtract.outer(x, x), h, 2).sum()


def left_out(x, h):
    return pair_sum(x, h) - len(x) * bump(0, h, 2)


class CrossValidation:
    label = "ex-cross-validation"

    def wrong_leaves_nothing_out(sample, h):
        square = -pair_sum(sample, h * np.sqrt(2))
        return (square + 2 * pair_sum(sample, h)) / len(sample) ** 2

    def wrong_does_not_widen_the_convolution(sample, h):
        n = len(sample)
        return -pair_sum(sample, h) / n**2 + 2 * left_out(sample, h) / (n * (n - 1))

    def wrong_divides_by_n_squared(sample, h):
        square = -pair_sum(sample, h * np.sqrt(2))
        return (square + 2 * left_out(sample, h)) / len(sample) ** 2

    def wrong_sign_of_the_square(sample, h):
        n, square = len(sample), pair_sum(sample, h * np.sqrt(2))
        return square / n**2 + 2 * left_out(sample, h) / (n * (n - 1))

    def right_by_leaving_each_point_out_in_turn(sample, h):
        curvatures = [
            bump(point - np.delete(sample, i), h, 2).mean()
            for i, point in enumerate(sample)
        ]
        return as_an_integral(sample, 1, h * np.sqrt(2)) + 2 * np.mean(curvatures)
