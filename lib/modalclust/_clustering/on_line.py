"""Rank the hills of a sample on the line: cut at the proven valleys, then bet."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from modalclust._bandwidths.groups import within_fences
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._checks import Array
from modalclust._clustering.ranking import HANDFUL, Candidate, Ranking
from modalclust._densities.binned import BinnedSample
from modalclust._evidence.counts import evidence, is_plateau, proof_bar, tries
from modalclust._evidence.frame import Frame
from modalclust._evidence.line import View, islands, separate_hills, views

TRUSTED, PER_PIECE = 1500, 50  # points; these two set the bar for a bet
MANY = 5000  # among more points, a far outlier that is not proven is no candidate
FACTORS = (2**-0.5, 2**-0.5)  # of a kernel's count, where the ground is smooth


class _Relief(NamedTuple):
    """The turns of a kernel estimate, with heights as counts."""

    modes: Array
    valleys: Array
    tops: Array
    lows: Array
    widths: Array  # of the empty gap at each valley, in windows
    heights: Array  # at each point

    @property
    def depths(self) -> Array:
        """The lows, of which the one in the wider gap is the lower if both are 0."""
        return self.lows.round(3) - 1e-6 * np.log(self.widths)


class _Bet(NamedTuple):
    """The best valley in a piece. The better of two bets is the greater."""

    likely: bool
    surplus: float
    valley: float
    hill: Candidate


class _Piece(NamedTuple):
    """The stretch between two cuts, as its own bandwidth shows it."""

    top: Candidate
    h: float
    bet: _Bet | None


def rank_on_line(frame: Frame, wanted: int) -> Ranking:
    """Rank the likely hills, and more if that is fewer than `wanted`."""
    x, n = frame.points[:, 0], len(frame.points)
    seen = list(views(x, frame.worth))
    proven = separate_hills(seen)
    cuts = [_lowest_between(x, *pair) for pair in pairwise(proven)]

    def piece(j: int, narrowing: float = 1.0) -> _Piece:
        # Narrowing is a last resort, and then even the teeth of a comb will do.
        values = x if narrowing == 1 else frame.recorded[:, 0]
        low, high = [-np.inf, *cuts, np.inf][j : j + 2]
        start, stop = np.searchsorted(values, [low, high], "right")
        # One of many pieces may be too small to choose a bandwidth, so its proof does.
        own = [view.h for view in proven if low < view.peak <= high]
        cap = own[0] if own and stop - start < min(PER_PIECE, n / 5) else np.inf
        return _look(values[start:stop], narrowing, cap, frame, len(cuts) + 1)

    pieces = [piece(j) for j in range(len(cuts) + 1)]
    h = np.median([each.h for each in pieces if each.h] or [each.h for each in proven])
    tops = zip(pieces, proven, strict=False)  # a lone piece has no proof
    hills = [Candidate(each.top.mode, view.evidence, view.bar) for each, view in tops]
    hills, owners = hills or [pieces[0].top], list(range(len(pieces)))
    ranked = [cuts[j] for j in np.argsort(-_firmness(proven, seen), kind="stable")]
    likely, narrowing = len(hills), 1.0
    while narrowing > 1e-9:
        bets = [(each.bet, j) for j, each in enumerate(pieces) if each.bet]
        bet, j = max(bets, key=lambda pair: pair[0][:2], default=(None, 0))
        if bet and bet.likely and likely == len(hills) and narrowing == 1:
            likely += 1
        elif len(hills) >= wanted:
            break
        elif not bet:
            narrowing /= np.sqrt(2)
            pieces = [piece(j, narrowing) for j in range(len(pieces))]
            continue
        # Cut there, and look at each side afresh.
        owners.insert(j + (bet.hill.mode > bet.valley).item(), len(hills))
        hills.append(bet.hill)
        cuts.insert(j, bet.valley)
        ranked.append(bet.valley)
        pieces[j : j + 1] = piece(j, narrowing), piece(j + 1, narrowing)
        for owner, side in zip(owners[j : j + 2], pieces[j : j + 2], strict=True):
            hills[owner] = hills[owner]._replace(mode=side.top.mode)
    at = np.searchsorted(cuts, ranked)
    passes, marks = np.take(owners, [at, at + 1]), np.reshape(cuts, (-1, 1))
    counts = max(len(proven), 1), likely
    return Ranking(hills, passes, *counts, marks, np.array(owners), float(h))


def _look(x: Array, narrowing: float, cap: float, frame: Frame, k: int) -> _Piece:
    """Estimate the density of one of k pieces, and find the valley most worth a bet."""
    values, worth, n = np.unique(x), frame.worth, len(frame.points)
    # Ties and far outliers say nothing of how smooth the ground is.
    inner = within_fences(values) if len(x) else values
    if len(inner) < 2:
        return _Piece(Candidate(values[:1], 0, 0), 0, None)
    h = narrowing * min(two_stage_plugin(inner - inner[0], 1), _widest(inner), cap)
    x = x[(x >= inner[0]) & (x <= inner[-1])] if len(x) > MANY else x
    relief = _relief(x, h)
    tops, m = worth * relief.tops - 1, worth * len(x)  # a peak's own point is set aside
    highest = tops.argmax()
    height = evidence(tops[highest].clip(0), 0, 1, FACTORS)
    top = Candidate(relief.modes[[highest]], float(height), 0)
    peaks, passes, first, last = islands(relief.tops, relief.depths)
    if not len(peaks):
        return _Piece(top, h, None)

    lows, widths = worth * relief.lows[passes], relief.widths[passes]
    z = evidence(tops[peaks].clip(0), lows, widths, FACTORS)
    edges = np.r_[0, np.searchsorted(x, relief.valleys), len(x)]
    shares = (edges[last + 1] - edges[first]).clip(1) / n
    windows = np.append(0, np.cumsum(1 / relief.heights.clip(1)))[edges]
    own = windows[last + 1] - windows[first]
    low_ground = tries(relief.heights - 1, 1 / relief.heights.clip(1), tops[peaks])
    bars = proof_bar(low_ground, own)
    plateau = is_plateau(relief.heights.mean(), relief.tops[highest], 1)
    surplus = z**2 - np.log((m + PER_PIECE * k) / (TRUSTED * shares))
    likely = (z > 2 * (plateau & (widths == 1))) & (surplus > 0)
    # A rare group is much of all the low ground. A bump in a long tail is little of it.
    rare = (shares < 0.01) & (worth * n * shares >= HANDFUL)
    likely |= rare & (z > 1) & (low_ground < 2.5 * own)
    j = np.lexsort([surplus, likely])[-1]
    hill = Candidate(relief.modes[[peaks[j]]], z[j], bars[j])
    return _Piece(top, h, _Bet(likely[j], surplus[j], relief.valleys[passes[j]], hill))


def _widest(values: Array) -> float:
    """Return a cap on the plug-in, which takes many groups for one broad hill."""
    gaps = np.diff(values)
    beside = np.convolve(gaps, [1, 1, 0, 1, 1])[2:-2] / 4
    # By chance, under one gap in a hundred is ten times as wide as those beside it.
    if len(wide := gaps[gaps > 10 * beside]) > 3 + len(gaps) / 50:
        return np.median(wide) / 4
    # Otherwise go by the distance to the nearest neighbour, which gaps do not inflate.
    nearest = np.minimum(np.r_[gaps, np.inf], np.r_[np.inf, gaps])
    return len(values) * np.median(nearest) / 2


def _relief(x: Array, h: float) -> _Relief:
    binned = BinnedSample(x, h)
    modes, valleys = binned.modes_and_valleys()
    grid = np.maximum.accumulate(binned.locate(np.arange(len(binned.counts))))
    counts = binned.smooth(0, margins=True) * len(x) * np.sqrt(2 * np.pi)
    tops, lows, heights = (np.interp(at, grid, counts) for at in (modes, valleys, x))
    after = np.searchsorted(x, valleys)
    widths = np.maximum((x[after] - x[after - 1]) / (np.sqrt(6) * h), 1)
    return _Relief(modes, valleys, tops, lows, widths, heights)


def _lowest_between(x: Array, left: View, right: View) -> float:
    """Return the deepest valley between two hills."""
    # A border is placed better at a smaller bandwidth than it is detected at.
    h = max(min(left.h, right.h) / np.sqrt(2), (right.peak - left.peak) / 1000)
    start, stop = np.searchsorted(x, [left.peak - 4 * h, right.peak + 4 * h])
    relief = _relief(x[start:stop], h)
    between = (relief.valleys > left.peak) & (relief.valleys < right.peak)
    if not between.any():
        return (left.stop + right.start) / 2
    return float(relief.valleys[between][relief.depths[between].argmin()])


def _firmness(hills: list[View], seen: list[View]) -> Array:
    """Return the best evidence, at any bandwidth, for a pass between each two hills."""
    firmness = np.zeros(len(hills) + 1)
    after = np.searchsorted([hill.peak for hill in hills], [v.valley for v in seen])
    np.maximum.at(firmness, after, [view.depth for view in seen])
    return firmness[1:-1]
