"""Answers to the exercises on the two bounds."""

import numpy as np
from scipy.optimize import minimize_scalar

import modalclust as mc

R = 1 / (4 * np.sqrt(np.pi))


class RootBound:
    label = "ex-root-bound"

    def wrong_sets_bias_equal_to_noise(f, f3, n):
        return (4 * R * f / (n * f3**2)) ** (1 / 7)

    def wrong_drops_the_half_in_the_bias(f, f3, n):
        return (0.75 * R * f / (n * f3**2)) ** (1 / 7)

    def wrong_roughness_of_the_kernel_itself(f, f3, n):
        return (3 * 2 * R * f / (n * f3**2)) ** (1 / 7)

    def wrong_does_not_square_the_third_derivative(f, f3, n):
        return (3 * R * f / (n * abs(f3))) ** (1 / 7)

    def right_by_numerical_search(f, f3, n):
        def bound(log_h):
            h = np.exp(log_h)
            return np.log(np.hypot(f3 * h**2 / 2, np.sqrt(R * f / (n * h**3))))

        return np.exp(minimize_scalar(bound, tol=1e-12).x)


class UnlikeValleys:
    label = "ex-unlike-valleys"

    def wrong_differ_only_in_curvature():
        return mc.Valleys([0, 1], [0.1, 0.1], [1, 1000], [1, 1])

    def wrong_lopsided_valley_is_also_the_costly_one():
        return mc.Valleys([0, 1], [0.1, 0.1], [1, 1], [1, 1000])

    def wrong_only_mildly_unlike():
        return mc.Valleys([0, 1], [0.1, 0.1], [1, 100], [1, 20])

    def right_with_a_nearly_empty_valley():
        return mc.Valleys([0, 1], [0.1, 1e-8], [1, 1], [1, 1000])
