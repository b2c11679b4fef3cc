"""Answers to the exercises on real data."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.integrate import quad
from scipy.optimize import linear_sum_assignment

import modalclust as mc


def misplaced(first, second):
    table = pd.crosstab(np.asarray(first), np.asarray(second)).to_numpy()
    return 1 - table[linear_sum_assignment(-table)].sum() / len(first)


def labels_by_pair(table, *how):
    pairs = combinations(table, 2)
    return {pair: mc.cluster(table[list(pair)], *how).labels for pair in pairs}


class Halfway:
    label = "ex-halfway"

    def wrong_keeps_the_sign(mixture):
        valley = mixture.partition.boundaries[0]
        return mixture.cdf(valley) - mixture.cdf(np.mean(mixture.means))

    def wrong_cuts_at_the_overall_mean(mixture):
        cuts = [mixture.weights @ mixture.means, *mixture.partition.boundaries]
        return np.ptp(mixture.cdf(np.array(cuts)))

    def wrong_gives_a_length(mixture):
        return abs(mixture.partition.boundaries[0] - np.mean(mixture.means))

    def right_by_quadrature(mixture):
        ends = sorted([sum(mixture.means) / 2, mixture.valleys.locations[0]])
        return quad(mixture.pdf, *ends)[0]


class PenguinColumns:
    label = "ex-penguin-columns"

    def wrong_leaves_out_likely(table, truth):
        found = labels_by_pair(table)
        return {pair: misplaced(labels, truth) for pair, labels in found.items()}

    def wrong_compares_the_names(table, truth):
        found, codes = (
            labels_by_pair(table, "likely"),
            pd.factorize(np.asarray(truth))[0],
        )
        return {pair: np.mean(labels != codes) for pair, labels in found.items()}

    def wrong_clusters_every_column_each_time(table, truth):
        share = misplaced(mc.cluster(table, "likely").labels, truth)
        return dict.fromkeys(combinations(table, 2), share)

    def right_by_positions_and_arrays(table, truth):
        names, values = list(table.columns), table.to_numpy()
        return {
            (names[i], names[j]): misplaced(
                mc.cluster(values[:, [i, j]], "likely").labels, truth
            )
            for j in range(len(names))
            for i in range(j)
        }
