"""Values as people record them: rounded, heaped, converted, or ratios of counts.

Recording piles many readings on one value. A lone pile is a point mass. A run of like
piles at like distances is a *comb*, and only its outline says anything about groups.
A reading in a comb may have lain anywhere up to half way to the next *tooth*. So we
move the readings within that room, to where they make the fewest hills.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_closing

from modalclust._checks import Array, IntArray
from modalclust._graphs import pieces
from modalclust._rows import distinct_rows

FEWEST_TEETH = 4
FEWEST_COPIED = 60  # fewer distinct rows than this are taken at face value


class Recording(NamedTuple):
    """How a sample was read."""

    rows: Array  # in their order, with each comb replaced by its outline
    steps: Array  # each column's usual distance between teeth, or 0 if it has none
    worth: float  # of one row, in observations: less than 1 if rows were copied


def read(rows: Array) -> Recording:
    """Judge how each column of a sample was recorded.

    Examples
    --------
    >>> read(np.repeat([[10.0], [20], [30], [40]], 2, axis=0)).steps
    array([10.])
    """
    outline, steps, copied = rows, np.zeros(rows.shape[1]), False
    for j, column in enumerate(rows.T):
        values, counts = np.unique(column, return_counts=True)
        if len(values) == len(column):
            continue
        values, counts = _without_round_off(values, counts)
        widths = _comb(values, counts)
        # Ties at random places make a few combs too, so ask that they hold most ties.
        ties = np.minimum(counts, np.sort(counts)[-FEWEST_TEETH:][0]) - 1
        combed = ties @ (widths + np.roll(widths, 1) > 0) > 0.6 * ties.sum()
        # Or that ties thin out in the tails. Those of copied rows do not.
        tails = np.r_[ties[: len(ties) // 10], ties[::-1][: len(ties) // 10]]
        thin = tails.sum() < len(tails) * ties.mean() / 2
        if not (combed or (thin and widths.any() and ties.mean() > 0.1)):
            copied |= not thin
            continue
        if outline is rows:
            outline, own_order = rows.copy(), np.lexsort(rows.T)
        # Shuffle ties, so that their places in one column are unrelated to the others.
        order = np.random.default_rng(j).permutation(own_order)
        order = order[np.argsort(column[order], kind="stable")]
        outline[order, j], steps[j] = _outline(values, counts, widths)
    return Recording(outline, steps, _worth(rows) if copied else 1.0)


def spread(rows: Array) -> Array:
    """Return the rows, in their order, with each comb replaced by its outline."""
    return read(rows).rows


def _without_round_off(values: Array, counts: IntArray) -> tuple[Array, IntArray]:
    """Count as one any few values that all but coincide, between far wider gaps."""
    gaps = np.diff(values, prepend=values[0])
    tiny = 200 * gaps < grey_closing(gaps, 9, mode="constant")
    first = np.flatnonzero(~tiny | (counts + np.roll(counts, 1) == 2) | (gaps == 0))
    return values[first], np.add.reduceat(counts, first)


def _comb(values: Array, counts: IntArray) -> Array:
    """Return the width that a reading in each gap stands for, or 0 outside a comb."""
    left, right = _links(counts)
    lengths, teeth = values[right] - values[left], (counts[left] + counts[right]) / 2
    below = np.append(0, np.cumsum(counts))
    between = below[right] - below[left + 1]
    # A tooth needs only as much room as brings it down to the level around it.
    widths = lengths * teeth / (teeth + between)
    # Real groups have tied peaks too, but the values between them hug the peaks.
    quarters = values[left] + lengths * np.array([[0.26], [0.74]])
    middle = np.diff(below[np.searchsorted(values, quarters)], axis=0)[0]
    hugged = between > 4 * middle + teeth / 10 + 3

    # Chain the links that meet and are alike, on the line or in logarithms.
    start, stop = (np.searchsorted(left, right, side) for side in ("left", "right"))
    one = np.repeat(np.arange(len(left)), stop - start)
    other = start[one] + np.arange(len(one)) - np.searchsorted(one, one)
    growth = widths[other] / widths[one]
    alike = (growth > 1 / 2.1) & (growth < 2.1)
    alike |= np.isclose(growth * values[left[one]], values[right[one]], 0.05, 0)
    pairs = np.array([one, other])[:, alike & ~hugged[one] & ~hugged[other]]
    chain = pieces(pairs, len(left))
    run = np.bincount(chain)[chain] >= FEWEST_TEETH - 1
    # A link that alone leaps lesser values has crossed a valley.
    leaps = between > 0
    run &= ~leaps | np.isin(np.arange(len(left)), pairs[:, leaps[pairs].all(0)])
    return _greatest_over(left[run], right[run], widths[run], len(values))


def _least_room(values: Array, counts: IntArray) -> float:
    """Return the room that all readings need if they lie on no grid, as ratios do.

    They crowd round simple fractions, and a very simple one clears a moat round itself.
    """
    gaps, ordered = np.diff(values), np.repeat(values, counts)
    if np.mean(gaps < 1.01 * np.quantile(gaps, 0.02)) > 0.1:
        return 0.0
    crowd = 1 + len(ordered) // 30
    tall = 1 + np.flatnonzero(counts[1:-1] > 3 * np.maximum(counts[:-2], counts[2:]))
    # A point mass in a real gap needs no more room than its number does beyond the gap.
    beyond = ordered.take(np.cumsum(counts)[tall] + counts[tall], mode="clip")
    moats = np.minimum(
        2 * np.minimum(gaps[tall - 1], gaps[tall]), beyond - values[tall + 1]
    )
    common = counts[tall] > crowd / 3
    return moats[common].max(initial=np.median(ordered[crowd:] - ordered[:-crowd]))


def _links(counts: IntArray) -> IntArray:
    """Pair each tied value with the nearest on each side that is about as common."""
    tied, m = np.flatnonzero(counts > 1), len(counts)
    least = np.ceil((0.85 * np.sqrt(counts[tied]) - 0.75) ** 2)
    common, pairs = np.arange(m), [np.empty(0, np.intp)]
    for level in np.unique(least):
        common, here = common[counts[common] >= level], tied[least == level]
        at = np.searchsorted(common, here)
        at = np.r_[at[at > 0], at[at < len(common) - 1] + 1]
        pairs.append(common[at - 1] * m + common[at])
    return np.array(np.divmod(np.unique(np.concatenate(pairs)), m))


def _greatest_over(starts: IntArray, stops: IntArray, sizes: Array, m: int) -> Array:
    """Return, for each of m places, the greatest size whose range holds it, or 0."""
    greatest, single = np.zeros(m), stops - starts == 1  # most are, so do them at once
    np.maximum.at(greatest, starts[single], sizes[single])
    for i in np.flatnonzero(~single):
        held = greatest[starts[i] : stops[i]]
        np.maximum(held, sizes[i], out=held)
    return greatest


def _outline(values: Array, counts: IntArray, widths: Array) -> tuple[Array, float]:
    """Return the readings in order, spread as evenly as may be, and the usual step."""
    # A value at the edge of a comb, or beyond it, was recorded like its neighbours.
    near = np.interp(values, values[widths > 0], widths[widths > 0])
    sides = np.array([widths, np.roll(widths, 1)])
    sides = np.where(sides > 0, sides, near).clip(_least_room(values, counts))
    # The tails are too sparse to show their teeth, but were recorded no more finely.
    ends = np.cumsum(counts)
    core = np.searchsorted(ends, [0.05 * ends[-1], 0.95 * ends[-1]])
    up, down = np.maximum(sides, sides[:, np.arange(len(ends)).clip(*core)])
    usual = np.repeat(np.minimum(up, down), counts)
    # A second rounding moves a reading further. It can only mislead on a long comb.
    teeth = counts.sum() ** 2 / (counts @ counts.astype(float))
    room = 0.5 + np.clip((teeth - 6) / 24, 0, 0.25)
    ranks = np.column_stack([ends - counts + 1e-3, ends - 1e-3]).ravel()
    low, high = np.repeat([values - room * down, values + room * up], 2, axis=1)
    low[0] = high[0] = values[0] - down[0] / 2
    low[-1] = high[-1] = values[-1] + up[-1] / 2
    string = _taut_string(ranks, low, high)
    outline = np.interp(np.arange(ends[-1]) + 0.5, ranks, string)
    return np.sort(outline), float(np.median(usual))


def _taut_string(places: Array, low: Array, high: Array) -> Array:
    """Return the shortest path between two bounds. No other has fewer bends."""
    held, string = low == high, low
    while True:
        string = np.interp(places, places[held], string[held])
        allowed = string.clip(low, high)
        strain = np.abs(allowed - string) * ~held
        if not strain.any():
            return string
        # Between two held places, the string must touch the bound that it breaks most.
        worst = np.maximum.reduceat(strain, np.flatnonzero(held))[np.cumsum(held) - 1]
        held, string = held | ((strain == worst) & (strain > 0)), allowed


def _worth(rows: Array) -> float:
    """Return 1 over the factor by which copied rows inflate the variance of a count."""
    copies = np.bincount(distinct_rows(rows)[1])
    if len(copies) < FEWEST_COPIED:
        return 1.0
    # The most copied tenth may be true point masses.
    copies = np.minimum(copies, np.quantile(copies, 0.9, method="lower"))
    return float(copies.sum() / (copies @ copies))
