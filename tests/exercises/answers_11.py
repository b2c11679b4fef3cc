"""Answers to the exercises on the bootstrap selector."""

import numpy as np
from scipy import stats

from modalclust import studies


class DeltaMethod:
    label = "ex-delta-method"

    def wrong_ignores_the_pairing(a, b):
        return np.hypot(stats.sem(a) / np.mean(a), stats.sem(b) / np.mean(b))

    def wrong_averages_the_log_ratios(a, b):
        return stats.sem(np.log(a) - np.log(b))

    def wrong_standard_deviation_for_standard_error(a, b):
        return np.std(a / np.mean(a) - b / np.mean(b), ddof=1)

    def wrong_error_of_the_ratio_itself(a, b):
        ratio = np.mean(a) / np.mean(b)
        return stats.sem(a - ratio * b) / np.mean(b)

    def right_by_the_gradient_and_the_covariance(a, b):
        gradient = np.array([1 / np.mean(a), -1 / np.mean(b)])
        return np.sqrt(abs(gradient @ np.cov(a, b) @ gradient) / len(a))


class BreakIt:
    label = "ex-break-it"

    def wrong_copies_the_second_suite():
        taken = studies.SECOND_SUITE["two betas"]
        return studies.Blend(list(taken.weights), list(taken.components))

    def wrong_normal_hills_suit_the_pilots():
        return studies.Blend([0.6, 0.4], [stats.norm(0, 1), stats.norm(3, 0.5)])

    def wrong_heavy_tails_hurt_the_plug_in_more():
        return studies.Blend([0.5, 0.5], [stats.t(3), stats.t(3, loc=6)])

    def right_with_two_flat_topped_hills():
        return studies.Blend([0.5, 0.5], [stats.semicircular(), stats.semicircular(5)])
