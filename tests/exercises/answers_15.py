"""Answers to the exercises on how wrong a clustering is."""

from itertools import permutations

import numpy as np
from scipy.optimize import linear_sum_assignment

import modalclust as mc


def estimate(x, h, between):
    return np.interp(between, *mc.binned_estimate(x, h))


def resampled_valleys(x, h, between, rng, size=None, replace=True):
    resamples = (rng.choice(x, size or len(x), replace) for _ in range(200))
    return [between[estimate(each, h, between).argmin()] for each in resamples]


class Percentile:
    label = "ex-percentile"
    mentions = {
        "wrong_shuffles_without_replacement": "replacement",
        "wrong_seeds_its_own_generator": "seed",
        "wrong_returns_heights": "heights",
    }

    def wrong_shuffles_without_replacement(x, h, between, rng):
        valleys = resampled_valleys(x, h, between, rng, replace=False)
        return np.quantile(valleys, [0.025, 0.975])

    def wrong_takes_the_middle_half(x, h, between, rng):
        return np.quantile(resampled_valleys(x, h, between, rng), [0.25, 0.75])

    def wrong_takes_the_middle_nine_tenths(x, h, between, rng):
        return np.quantile(resampled_valleys(x, h, between, rng), [0.05, 0.95])

    def wrong_gives_percentile_shares(x, h, between, rng):
        return np.percentile(resampled_valleys(x, h, between, rng), [0.025, 0.975])

    def wrong_resamples_of_half_the_size(x, h, between, rng):
        valleys = resampled_valleys(x, h, between, rng, len(x) // 2)
        return np.quantile(valleys, [0.025, 0.975])

    def wrong_seeds_its_own_generator(x, h, between, rng):
        valleys = resampled_valleys(x, h, between, np.random.default_rng(0))
        return np.quantile(valleys, [0.025, 0.975])

    def wrong_returns_heights(x, h, between, rng):
        lows = [estimate(rng.choice(x, len(x)), h, between).min() for _ in range(200)]
        return np.quantile(lows, [0.025, 0.975])

    def right_by_counting_how_often_each_point_is_drawn(x, h, between, rng):
        counts = rng.multinomial(len(x), np.full(len(x), 1 / len(x)), 200)
        heights = counts @ np.exp(-0.5 * ((between - x[:, None]) / h) ** 2)
        valleys = np.sort(between[heights.argmin(axis=1)])
        return valleys[5], valleys[-6]

    def wrong_takes_the_extremes(x, h, between, rng):
        valleys = resampled_valleys(x, h, between, rng)
        return min(valleys), max(valleys)

    def wrong_draws_one_resample(x, h, between, rng):
        valley = between[estimate(rng.choice(x, len(x)), h, between).argmin()]
        return valley, valley

    def wrong_chooses_a_bandwidth_of_its_own(x, h, between, rng):
        valleys = resampled_valleys(x, mc.plugin_bandwidth(x), between, rng)
        return tuple(np.quantile(valleys, [0.025, 0.975]))

    def wrong_adds_standard_errors_to_the_mean(x, h, between, rng):
        valleys = resampled_valleys(x, h, between, rng)
        return tuple(np.mean(valleys) + np.array([-1.96, 1.96]) * np.std(valleys))

    def right_by_drawing_all_the_rows_at_once(x, h, between, rng):
        bumps = np.exp(-((np.subtract.outer(x, between) / h) ** 2) / 2)
        rows = rng.integers(len(x), size=(len(x), 200)).T
        valleys = [between[bumps[each].sum(axis=0).argmin()] for each in rows]
        return np.percentile(valleys, [2.5, 97.5])


def table(labels, rival):
    return np.eye(labels.max() + 1)[labels].T @ np.eye(rival.max() + 1)[rival]


class Certainty:
    label = "ex-certainty"
    mentions = {
        "wrong_compares_the_numbers_as_they_are": "Match",
        "wrong_lets_two_clusters_share_a_partner": "one to one",
        "wrong_takes_the_largest_overlap_first": "best matching",
        "wrong_counts_the_votes": "share",
    }

    def wrong_compares_the_numbers_as_they_are(labels, rivals):
        return (rivals == labels).mean(axis=0)

    def wrong_lets_two_clusters_share_a_partner(labels, rivals):
        return np.mean([table(labels, r).argmax(1)[labels] == r for r in rivals], 0)

    def wrong_takes_the_largest_overlap_first(labels, rivals):
        votes = []
        for rival in rivals:
            counts, partner = table(labels, rival), np.full(labels.max() + 1, -1)
            for _ in range(min(counts.shape)):
                i, j = np.unravel_index(counts.argmax(), counts.shape)
                partner[i], counts[i], counts[:, j] = j, -1, -1
            votes.append(partner[labels] == rival)
        return np.mean(votes, axis=0)

    def wrong_counts_the_votes(labels, rivals):
        votes = np.zeros(len(labels))
        for rival in rivals:
            for i, j in zip(*linear_sum_assignment(-table(labels, rival)), strict=True):
                votes += (labels == i) & (rival == j)
        return votes

    def right_by_trying_every_renaming(labels, rivals):
        names = list(permutations(range(max(labels.max(), rivals.max()) + 1)))
        votes = [
            max((np.take(name, rival) == labels for name in names), key=sum)
            for rival in rivals
        ]
        return sum(votes) / len(rivals)

    def wrong_lets_a_cluster_without_a_partner_keep_its_number(labels, rivals):
        votes = []
        for rival in rivals:
            own, theirs = linear_sum_assignment(table(labels, rival), maximize=True)
            renamed = np.arange(rival.max() + 1)
            renamed[theirs] = own
            votes.append(renamed[rival] == labels)
        return np.mean(votes, axis=0)

    def wrong_renames_the_wrong_way_round(labels, rivals):
        size, votes = max(labels.max(), rivals.max()) + 1, []
        for rival in rivals:
            counts = np.eye(size)[labels].T @ np.eye(size)[rival]
            partner = linear_sum_assignment(counts, maximize=True)[1]
            votes.append(partner[rival] == labels)
        return np.mean(votes, axis=0)

    def wrong_gives_a_share_for_each_rival(labels, rivals):
        return [1 - mc.distance_from_overlap(table(labels, r) / len(r)) for r in rivals]

    def right_by_the_set_of_matched_pairs(labels, rivals):
        votes = []
        for rival in rivals:
            matched = linear_sum_assignment(-table(rival, labels))
            pairs = set(zip(*matched, strict=True))
            votes.append([pair in pairs for pair in zip(rival, labels, strict=True)])
        return np.mean(votes, axis=0)
