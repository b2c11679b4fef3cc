"""Answers to the exercises on real data."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import modalclust as mc


def misplaced(first, second):
    table = pd.crosstab(np.asarray(first), np.asarray(second)).to_numpy()
    return 1 - table[linear_sum_assignment(-table)].sum() / len(first)


def most_rows(table, rng, replace=False):
    return rng.choice(len(table), int(0.8 * len(table)), replace=replace)


def refit(table, how, rows):
    """The labels of the whole table, and those that a fit to these rows gives it."""
    part = mc.cluster(table.take(rows, axis=0), how)
    return mc.cluster(table, how).labels, part.predict(table)


class Stability:
    label = "ex-stability"
    mentions = {
        "wrong_samples_with_replacement": "replace",
        "wrong_always_uses_the_default": "how",
        "wrong_always_uses_auto": "how",
    }

    def wrong_samples_with_replacement(table, how, rng):
        return misplaced(*refit(table, how, most_rows(table, rng, replace=True)))

    def wrong_always_uses_the_default(table, how, rng):
        return misplaced(*refit(table, "pi1", most_rows(table, rng)))

    def wrong_always_uses_auto(table, how, rng):
        return misplaced(*refit(table, "auto", most_rows(table, rng)))

    def wrong_takes_the_first_rows(table, how, rng):
        return misplaced(*refit(table, how, np.arange(int(0.8 * len(table)))))

    def wrong_compares_the_names(table, how, rng):
        whole, part = refit(table, how, most_rows(table, rng))
        return np.mean(whole != part)

    def right_by_choice_without_replacement(table, how, rng):
        return misplaced(*refit(table, how, most_rows(table, rng)))


def labels_by_pair(table, *how):
    pairs = combinations(table, 2)
    return {pair: mc.cluster(table[list(pair)], *how).labels for pair in pairs}


class PenguinColumns:
    label = "ex-penguin-columns"

    def wrong_leaves_out_auto(table, truth):
        found = labels_by_pair(table)
        return {pair: misplaced(labels, truth) for pair, labels in found.items()}

    def wrong_compares_the_names(table, truth):
        found, codes = labels_by_pair(table, "auto"), pd.factorize(np.asarray(truth))[0]
        return {pair: np.mean(labels != codes) for pair, labels in found.items()}

    def wrong_clusters_every_column_each_time(table, truth):
        share = misplaced(mc.cluster(table, "auto").labels, truth)
        return dict.fromkeys(combinations(table, 2), share)

    def right_by_positions_and_arrays(table, truth):
        names, values = list(table.columns), table.to_numpy()
        return {
            (names[i], names[j]): misplaced(
                mc.cluster(values[:, [i, j]], "auto").labels, truth
            )
            for j in range(len(names))
            for i in range(j)
        }
