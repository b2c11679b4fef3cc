"""Answers to the exercises on the distance in measure."""

from collections import Counter

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import modalclust as mc


def greedy_in_place(table):
    left = table.sum()
    while table.max() > 0:
        row, column = np.unravel_index(table.argmax(), table.shape)
        left -= table[row, column]
        table[row], table[:, column] = 0, 0
    return left


class Greedy:
    label = "ex-greedy"

    def wrong_finds_the_best_matching(table):
        return mc.distance_from_overlap(table)

    def wrong_removes_the_row_but_not_the_column(table):
        return np.sum(table) - np.max(table, axis=1).sum()

    def wrong_goes_row_by_row(table):
        table, left = np.array(table, float), np.sum(table)
        for row in table:
            left -= row.max()
            table[:, row.argmax()] = 0
        return left

    def wrong_overwrites_the_table(table):
        return greedy_in_place(np.asarray(table))

    def right_by_sorting_the_entries(table):
        table, rows, columns, matched = np.asarray(table), set(), set(), 0
        for (i, j), mass in sorted(np.ndenumerate(table), key=lambda each: -each[1]):
            if i not in rows and j not in columns:
                rows, columns, matched = rows | {i}, columns | {j}, matched + mass
        return table.sum() - matched


def counts(first, second):
    return pd.crosstab(np.asarray(first), np.asarray(second)).to_numpy(copy=True)


class SampleDistance:
    label = "ex-sample-distance"

    def wrong_compares_the_names(first, second):
        return np.mean([a != b for a, b in zip(first, second, strict=True)])

    def wrong_lets_two_clusters_share_a_partner(first, second):
        return 1 - counts(first, second).max(axis=1).sum() / len(first)

    def wrong_matches_greedily(first, second):
        return greedy_in_place(counts(first, second)) / len(first)

    def wrong_count_for_share(first, second):
        return mc.distance_from_overlap(counts(first, second))

    def right_by_counting_pairs_and_scipy(first, second):
        pairs = Counter(zip(first, second, strict=True))
        table = np.array([[pairs[a, b] for b in set(second)] for a in set(first)])
        return 1 - table[linear_sum_assignment(-table)].sum() / len(first)


def overlaps(first, second):
    rows, columns = np.r_[0, first, 1], np.r_[0, second, 1]
    upper = np.minimum.outer(rows[1:], columns[1:])
    return (upper - np.maximum.outer(rows[:-1], columns[:-1])).clip(0)


class LineMatching:
    label = "ex-line-matching"

    def wrong_pairs_from_left_to_right(first, second):
        return 1 - np.trace(overlaps(first, second))

    def wrong_matches_greedily(first, second):
        return greedy_in_place(overlaps(first, second))

    def wrong_lets_a_cluster_be_matched_twice(first, second):
        table = overlaps(first, second)
        best = np.zeros(np.add(table.shape, 1))
        for (i, j), mass in np.ndenumerate(table):
            best[i + 1, j + 1] = mass + max(best[i, j + 1], best[i + 1, j])
        return 1 - best[-1, -1]

    def right_by_the_heaviest_chain_of_pieces(first, second):
        edges, chains = np.unique(np.r_[0, first, second, 1]), []
        for low, high in zip(edges[:-1], edges[1:], strict=True):
            i, j = (np.searchsorted(each, low, "right") for each in (first, second))
            before = [mass for k, m, mass in chains if k < i and m < j]
            chains.append((i, j, high - low + max(before, default=0)))
        return 1 - max(mass for _, _, mass in chains)
