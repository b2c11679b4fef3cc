"""Answers to the exercises on the folded normal."""

from math import factorial

import numpy as np
from scipy.stats import norm

import modalclust as mc

AT_ZERO = np.sqrt(2 / np.pi)


def positive_part(mu, spread):
    return (mc.psi(mu, spread) + mu) / 2


class PositivePart:
    label = "ex-positive-part"

    def wrong_subtracts_from_the_mean_size(mu, variance, t):
        return np.maximum(mc.psi(mu, variance) - t, 0)

    def wrong_upper_tail_only(mu, variance, t):
        return positive_part(mu - t, variance)

    def wrong_takes_the_tails_for_equal(mu, variance, t):
        return 2 * positive_part(abs(mu) - t, variance)

    def wrong_gives_psi_a_standard_deviation(mu, variance, t):
        sd = np.sqrt(variance)
        return positive_part(mu - t, sd) + positive_part(-mu - t, sd)

    def right_by_the_normal_distribution_function(mu, variance, t):
        sd = np.maximum(np.sqrt(variance), 1e-100)
        tails = (mu - t) / sd, (-mu - t) / sd
        return sd * sum(u * norm.cdf(u) + norm.pdf(u) for u in tails)


def term(u, k, sign=-1):
    """Term k of the series of exp(-u²/2), integrated twice."""
    return (sign / 2) ** k / factorial(k) * u ** (2 * k + 2) / (2 * k + 1) / (2 * k + 2)


class PsiSeries:
    label = "ex-psi-series"

    def wrong_does_not_count_the_constant(u, terms):
        return AT_ZERO * (1 + sum(term(u, k) for k in range(terms)))

    def wrong_leaves_out_the_constant(u, terms):
        return AT_ZERO * sum(term(u, k) for k in range(terms))

    def wrong_signs_do_not_alternate(u, terms):
        return AT_ZERO * (1 + sum(term(u, k, sign=1) for k in range(terms - 1)))

    def wrong_returns_g_itself(u, terms):
        return mc.psi(u, 1)

    def right_by_integrating_a_polynomial(u, terms):
        bell = np.zeros(2 * terms)
        bell[::2] = [(-0.5) ** k / factorial(k) for k in range(terms)]
        g = np.polynomial.Polynomial(bell).integ(2, k=[0, 1])
        return AT_ZERO * g.cutdeg(2 * terms - 2)(u)


def three_values(far, chance):
    return np.array([-far, 0, far]), np.array([chance / 2, 1 - chance, chance / 2])


class NotNormal:
    label = "ex-not-normal"

    def wrong_forgets_the_variance(size):
        return three_values(1, size)

    def wrong_mean_size_is_the_root(size):
        return three_values(size**-0.5, size)

    def wrong_is_never_negative(size):
        return np.array([0, 1 / size]), np.array([1 - size**2, size**2])

    def wrong_probabilities_do_not_add_up(size):
        return np.array([-1, 1]) / size, np.full(2, size**2 / 2)

    def right_with_two_lopsided_values(size):
        p = (1 - np.sqrt(1 - size**2)) / 2
        odds = np.sqrt((1 - p) / p)
        return np.array([odds, -1 / odds]), np.array([p, 1 - p])
