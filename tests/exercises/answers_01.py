"""Answers to the exercises on modes and mean shift."""

import numpy as np
from scipy.signal import find_peaks
from scipy.special import softmax
from scipy.stats import norm

import modalclust as mc


def halfway(places):
    return (places[1:] + places[:-1]) / 2


def strips(mixture):
    """The signed mass between each valley and the shortcut's cut."""
    cuts = halfway(mixture.modes)
    return mixture.cdf(cuts) - mixture.cdf(mixture.partition.boundaries)


class NearestMode:
    label = "ex-nearest-mode"

    def wrong_component_means_as_modes(mixture):
        cuts = mc.Partition(halfway(np.unique(mixture.means)))
        return mc.distance_in_measure(mixture, cuts)

    def wrong_lets_strips_cancel(mixture):
        return abs(strips(mixture).sum())

    def wrong_first_valley_only(mixture):
        return abs(strips(mixture)[:1]).sum()

    def wrong_length_for_probability(mixture):
        return abs(halfway(mixture.modes) - mixture.partition.boundaries).sum()

    def right_by_numerical_integration(mixture):
        x = np.linspace(mixture.modes[0], mixture.modes[-1], 100_001)
        nearest = abs(x[:, None] - mixture.modes).argmin(axis=1)
        return np.trapezoid(mixture.pdf(x) * (nearest != mixture.predict(x)), x)


def scaled_offsets(sample, h, margin=3):
    sample = np.asarray(sample, float)
    grid = np.linspace(sample.min() - margin * h, sample.max() + margin * h, 8000)
    return (grid[:, None] - sample) / h


def sign_changes(slopes):
    total = slopes.sum(axis=1)
    return np.diff(np.sign(total[total != 0]))


class ModeCount:
    label = "ex-mode-count"

    def wrong_ignores_the_kernel(sample, h, kernel):
        return len(mc.cluster(sample, h).modes)

    def wrong_counts_valleys_too(sample, h, kernel):
        return np.sum(sign_changes(kernel.slope(scaled_offsets(sample, h))) != 0)

    def wrong_subtracts_the_other_way(sample, h, kernel):
        return np.sum(sign_changes(kernel.slope(-scaled_offsets(sample, h))) < 0)

    def wrong_grid_stops_at_the_end_points(sample, h, kernel):
        return np.sum(sign_changes(kernel.slope(scaled_offsets(sample, h, 0))) < 0)

    def wrong_fixed_grid(sample, h, kernel):
        offsets = np.subtract.outer(np.linspace(-5, 15, 4001), sample) / h
        return np.sum(sign_changes(kernel.slope(offsets)) < 0)

    def right_by_peaks_of_the_integrated_slope(sample, h, kernel):
        heights = kernel.slope(scaled_offsets(sample, h)).sum(axis=1).cumsum()
        return len(find_peaks(heights)[0])


def shift(sample, variance, points):
    squares = ((points[:, None] - sample) ** 2).sum(axis=2)
    return softmax(-squares / (2 * variance), axis=1) @ sample


def settle(sample, variance, start, tolerance):
    points, moved = start, shift(sample, variance, start)
    while np.linalg.norm(moved - points, axis=1).max() > tolerance:
        points, moved = moved, shift(sample, variance, moved)
    return moved


class PlaneShift:
    label = "ex-plane-shift"

    def wrong_takes_ten_steps(sample, h, start):
        for _ in range(10):
            start = shift(sample, h**2, start)
        return start

    def wrong_does_not_square_h(sample, h, start):
        return settle(sample, h, start, 1e-6 * h)

    def wrong_climbs_each_column_alone(sample, h, start):
        return np.hstack(
            [settle(sample[:, [k]], h**2, start[:, [k]], 1e-6 * h) for k in (0, 1)]
        )

    def wrong_averages_the_starts(sample, h, start):
        return settle(start, h**2, start, 1e-6 * h)

    def right_by_the_gradient_of_one_point_at_a_time(sample, h, start):
        ends = np.array(start, float)
        for point in ends:
            step = np.full(2, h)
            while np.hypot(*step) > 1e-6 * h:
                squares = ((sample - point) ** 2).sum(axis=1)
                bumps = np.exp((squares.min() - squares) / (2 * h**2))
                step = bumps @ (sample - point) / bumps.sum()
                point += step
        return ends


def weights(points, sample, h):
    return softmax(-0.5 * (np.subtract.outer(points, sample) / h) ** 2, axis=-1)


class Blurring:
    label = "ex-blurring"

    def wrong_keeps_the_sample_still(sample, h, steps):
        points = sample
        for _ in range(steps):
            points = weights(points, sample, h) @ sample
        return points

    def wrong_averages_the_old_sample(sample, h, steps):
        points = sample
        for _ in range(steps):
            points = weights(points, points, h) @ sample
        return points

    def wrong_moves_one_point_after_another(sample, h, steps):
        points = np.array(sample, float)
        for _ in range(steps):
            for i in range(len(points)):
                points[i] = weights(points[i], points, h) @ points
        return points

    def wrong_weights_add_up_along_the_other_axis(sample, h, steps):
        for _ in range(steps):
            sample = weights(sample, sample, h).T @ sample
        return sample

    def right_by_the_slope_of_the_estimate(sample, h, steps):
        points = np.array(sample, float)
        for _ in range(steps):
            u = (points[:, None] - points) / h
            points = points - h * (u * norm.pdf(u)).sum(1) / norm.pdf(u).sum(1)
        return points
