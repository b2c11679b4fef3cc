"""Answers to the exercises on which clusters are real."""

from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks

import modalclust as mc


def evidence_curve(x, h, steps=4):
    line = np.arange(min(x) - 4 * h, max(x) + 4 * h, h / steps)
    unit = np.sqrt(1 / (4 * np.sqrt(np.pi) * len(x) * h))
    return line, np.sqrt(mc.kernel_estimate(x, h, line)) / unit


def lowest_between(line, curve, peaks):
    return np.array([line[a + curve[a:b].argmin()] for a, b in pairwise(peaks)])


class Prune:
    label = "ex-prune"

    def wrong_midpoints_between_peaks(x, h, bar):
        line, curve = evidence_curve(x, h)
        tops = line[find_peaks(curve, prominence=bar)[0]]
        return (tops[1:] + tops[:-1]) / 2

    def wrong_height_for_prominence(x, h, bar):
        line, curve = evidence_curve(x, h)
        return lowest_between(line, curve, find_peaks(curve, height=bar)[0])

    def wrong_counts_from_the_start_of_the_slice(x, h, bar):
        line, curve = evidence_curve(x, h)
        peaks = find_peaks(curve, prominence=bar)[0]
        return np.array([line[curve[a:b].argmin()] for a, b in pairwise(peaks)])

    def wrong_ignores_the_bar(x, h, bar):
        line, curve = evidence_curve(x, h)
        return lowest_between(line, curve, find_peaks(curve, prominence=3)[0])

    def right_by_walking_to_higher_ground_on_a_finer_grid(x, h, bar):
        line, curve = evidence_curve(x, h, steps=10)

        def drop(path):
            higher = np.flatnonzero(path > path[0])
            return path[0] - path[: higher[0] if len(higher) else None].min()

        kept = [
            i
            for i in range(1, len(line) - 1)
            if curve[i - 1] < curve[i] >= curve[i + 1]
            and min(drop(curve[i:]), drop(curve[i::-1])) >= bar
        ]
        return lowest_between(line, curve, kept)


def hills(gap):
    return mc.NormalMixture([0.5, 0.5], [0, gap], [1, 1])


def share_split(samples, *how):
    return np.mean([len(mc.cluster(x, *how).modes) > 1 for x in samples])


class Power:
    label = "ex-power"
    mentions = {"wrong_leaves_out_auto": "auto"}

    def wrong_leaves_out_auto(gap, size, replicates, rng):
        return share_split(hills(gap).sample(size, rng) for _ in range(replicates))

    def wrong_repeats_one_sample(gap, size, replicates, rng):
        return share_split([hills(gap).sample(size, rng)], "auto")

    def wrong_doubles_the_gap(gap, size, replicates, rng):
        density = mc.NormalMixture([0.5, 0.5], [-gap, gap], [1, 1])
        samples = (density.sample(size, rng) for _ in range(replicates))
        return share_split(samples, "auto")

    def right_by_drawing_the_samples_by_hand(gap, size, replicates, rng):
        rng = np.random.default_rng(rng)
        sides = rng.integers(2, size=(replicates, size))
        return share_split(rng.normal(gap * sides), "auto")
