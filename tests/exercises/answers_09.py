"""Answers to the exercises on what the approximation misses."""

import numpy as np
from scipy.optimize import brentq
from scipy.signal import find_peaks

import modalclust as mc


def with_variances(mixture, variances):
    return mc.NormalMixture(mixture.weights, mixture.means, variances)


def wall(mixture, variances_at, most):
    """The least h that leaves at most this many modes."""
    low, high = 0, np.ptp(mixture.means)
    for _ in range(14):
        h = (low + high) / 2
        few = len(with_variances(mixture, variances_at(h)).modes) <= most
        low, high = (low, h) if few else (h, high)
    return high


class LostCluster:
    label = "ex-lost-cluster"

    def wrong_waits_for_a_single_mode(mixture):
        return wall(mixture, lambda h: mixture.variances + h**2, 1)

    def wrong_adds_h_to_the_variances(mixture):
        return wall(mixture, lambda h: mixture.variances + h, len(mixture.modes) - 1)

    def wrong_adds_h_to_the_standard_deviations(mixture):
        sds = np.sqrt(mixture.variances)
        return wall(mixture, lambda h: (sds + h) ** 2, len(mixture.modes) - 1)

    def wrong_counts_components_for_modes(mixture):
        return wall(mixture, lambda h: mixture.variances + h**2, len(mixture.means) - 1)

    def right_by_walking_down_a_ladder(mixture):
        h = np.ptp(mixture.means)
        line = np.linspace(
            min(mixture.means) - h / 10, max(mixture.means) + h / 10, 4000
        )

        def peaks(h):
            smooth = with_variances(mixture, mixture.variances + h**2)
            return len(find_peaks(smooth.pdf(line))[0])

        for ratio in (0.8, 0.997):
            while peaks(ratio * h) < len(mixture.modes):
                h *= ratio
        return h


def turns(mixture):
    return np.r_[mixture.modes, mixture.valleys.locations]


def flatness(mixture, n, h, places):
    noise = np.sqrt(3 / (8 * np.sqrt(np.pi)) * mixture.pdf(places) / (n * h**5))
    return (abs(mixture.derivative(places, 2)) / noise).min()


def widened(mixture, n, places, power=2 / 5):
    h = mc.aedm_bandwidth(mixture, n)
    return h * max(1, (2.5 / flatness(mixture, n, h, places)) ** power)


class GuardedAedm:
    label = "ex-guarded-aedm"

    def wrong_narrows_as_well_as_widens(mixture, n):
        return (2.5 / flatness(mixture, n, 1, turns(mixture))) ** (2 / 5)

    def wrong_takes_the_fifth_root(mixture, n):
        return widened(mixture, n, turns(mixture), power=1 / 5)

    def wrong_looks_only_at_the_modes(mixture, n):
        return widened(mixture, n, mixture.modes)

    def wrong_looks_only_at_the_valleys(mixture, n):
        return widened(mixture, n, mixture.valleys.locations)

    def right_by_a_root_finder(mixture, n):
        h = mc.aedm_bandwidth(mixture, n)

        def excess(factor):
            return flatness(mixture, n, factor * h, turns(mixture)) - 2.5

        return h if excess(1) >= 0 else h * brentq(excess, 1, 1000)
