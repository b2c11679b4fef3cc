"""Rank the hills of a sample in several columns: part the proven ones, then bet."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from modalclust._bandwidths.groups import main_groups
from modalclust._bandwidths.plugin_matrix import normal_matrix, plugin_matrix
from modalclust._basins.basins import Basins
from modalclust._checks import Array, IntArray
from modalclust._clustering.ranking import HANDFUL, Candidate, Ranking, nearest_node
from modalclust._evidence.counts import is_plateau, proof_bar
from modalclust._evidence.frame import Frame
from modalclust._evidence.given import Passes, joins
from modalclust._evidence.hills import flood
from modalclust._evidence.survey import Survey
from modalclust._progress import progress

MOST_ROWS = 3000  # of a piece, for the estimate that is bet on
SIZEABLE, FEW = 1 / 30, 3  # a share of a piece, and a number of such hills in it


class _Bet(NamedTuple):
    """A mode of a piece's estimate. The better of two bets is the greater."""

    likely: bool
    sizeable: bool
    evidence: float
    size: float
    hill: int
    sides: tuple[int, int]  # of its pass


def rank_in_space(frame: Frame, wanted: int) -> Ranking:
    """Rank the likely hills, and more if that is fewer than `wanted`."""
    survey = Survey(frame)
    proven = sorted(survey.separate_hills(), key=lambda hill: -hill.strength)
    graph, h = survey.graph, 0.0
    piece, firm = np.zeros(len(graph.nodes), np.intp), []
    if proven:
        piece -= 1
        for j, hill in enumerate(proven):
            piece[hill.nodes] = j
        # A border is placed better at a smaller bandwidth than it is detected at.
        h = np.quantile([hill.landscape.h for hill in proven], 0.5, method="lower")
        landscape = [t.landscape for t in survey.trees if t.landscape.h <= h][-2:][0]
        piece, h = flood(landscape.edges, piece), landscape.h
        found = joins(landscape, piece)
        firm = list(found.sides.T[np.argsort(found.evidence, kind="stable")[::-1]])

    k, rng = piece.max() + 1, np.random.default_rng(0)
    for narrowing in 2.0 ** -np.arange(60):
        # Narrowing is a last resort, and then even the teeth of a comb will do.
        points = frame.points if narrowing == 1 else frame.recorded
        points = _at_most(10 * MOST_ROWS, points, rng)
        piece_of_point = piece[graph.tree.query(points)[1]]
        owners, bets = piece.copy(), list[_Bet]()
        hills = dict[int, Candidate]()
        with progress("pieces", k) as advance:
            for j in range(k):
                x, nodes = points[piece_of_point == j], graph.nodes[piece == j]
                large = len(x) > len(points) / 10
                x = _at_most(MOST_ROWS, x if len(x) else nodes, rng)
                H = narrowing * _bandwidth(x, large)
                # The highest mode is the piece's own hill. The others are numbered on.
                names = [j, *range(k + len(bets), k + len(bets) + len(x))]
                found_hills, found_bets, basins = _look(
                    x, H, frame.worth, nodes, names, k
                )
                for name, (mode, *rest) in found_hills.items():
                    # The mode of a curved piece can lie in another.
                    if piece[graph.tree.query(mode)[1]] != j:
                        mode = nodes[KDTree(nodes).query(mode)[1]]
                    hills[name] = Candidate(mode, *rest)
                owners[piece == j], bets = basins, bets + found_bets
                advance(1)
        if narrowing == 1:
            likely, h = (
                k + sum(bet.likely for bet in bets),
                h or np.sqrt(H.trace() / len(H)),
            )
        if len(hills) >= wanted:
            break

    for j, hill in enumerate(proven):
        hills[j] = Candidate(hills[j].mode, hill.evidence, hill.bar)
    bets.sort(reverse=True)
    order = np.array([*range(k), *(bet.hill for bet in bets)])
    ranked, rank = [hills[j] for j in order], np.argsort(order)
    passes = np.array([*firm, *(bet.sides for bet in bets)], np.intp).reshape(-1, 2)
    # Each mode is a landmark too, so that it lies in its own cluster.
    marks = np.vstack([graph.nodes, *(hill.mode for hill in ranked)])
    return Ranking(
        ranked, rank[passes.T], k, likely, marks, rank[np.r_[owners, order]], h
    )


def _look(
    x: Array, H: Array, worth: float, nodes: Array, names: list[int], k: int
) -> tuple[dict[int, Candidate], list[_Bet], IntArray]:
    """Return the hills of one piece's estimate, the bets on them, and each node's."""
    modes, labels = Basins(x, H).find(x)
    passes = Passes(x, H, labels, modes, worth)
    ground, found = passes.landscape, joins(passes.landscape, passes.labels)
    (highest,) = np.setdiff1d(range(len(modes)), found.lower)
    name = np.take(names, np.argsort([highest, *found.lower]))
    height = ground.height(passes.peaks[highest])
    hills = {names[0]: Candidate(modes[highest], height, 0)}
    if len(modes) == 1:
        return hills, [], name

    weights, windows = ground.graph.weights, ground.windows.sum()
    shares, z = found.sizes / weights.sum(), found.evidence
    sizeable, dimension = shares > SIZEABLE, np.linalg.matrix_rank(x - x[0])
    mean, top = np.average(ground.counts, weights=weights), ground.counts.max()
    # Flat and curved clusters show many weak valleys, where real hills show a few.
    hilly = sizeable.sum() <= FEW and not is_plateau(mean, top, dimension)
    # Chance splits a hill at its top, where both peaks are barely above the pass.
    # It has a try in each of the k pieces.
    likely = hilly & sizeable & (z + found.climb > np.sqrt(2 + 3 * np.log(k)))
    # It also parts a few points from the rest: more with more pieces or columns.
    few = max(HANDFUL * k, weights.sum() / 10) * 2.0 ** (dimension - 2)
    likely &= z**2 > np.log(few / found.sizes.clip(1))
    likely |= z > 1.2 * proof_bar(windows, windows * shares)  # too plain to doubt
    bars, bets = proof_bar(windows, windows * shares, float(ground.dimension)), []
    for i, j in enumerate(found.lower):
        hills[name[j]] = Candidate(modes[j], z[i], bars[i])
        sides = tuple(name[found.sides[:, i]])
        bets.append(_Bet(likely[i], sizeable[i], z[i], shares[i], name[j], sides))
    return hills, bets, name[labels[nearest_node(nodes, x, H)]]


def _bandwidth(x: Array, large: bool) -> Array:
    """Return the plug-in matrix, or for a small piece the quicker normal reference."""
    try:
        rows = max(main_groups(x, ("",) * x.shape[1]), key=len)
    except ValueError:  # the piece is flat in some direction, or a single point
        return np.eye(x.shape[1]) * (normal_matrix(x[[0, *range(len(x))]]).max() or 1)
    return plugin_matrix(rows) if large else normal_matrix(rows)


def _at_most(size: int, points: Array, rng: np.random.Generator) -> Array:
    return rng.choice(points, size, replace=False) if len(points) > size else points
