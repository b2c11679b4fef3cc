"""Which rows should a bandwidth be chosen from?

Every selector starts from the spread of the sample. One wild value, or one
enormous gap, inflates that spread and says nothing about the detail within a
cluster. Such rows are still clustered, but do not set the bandwidth.
"""

import numpy as np

from modalclust._checks import Array, IntArray

_FAR = 20  # in units of the spread of the rest
_MOST_GAPS = 50
_MAIN_SHARE = 0.2
_FEWEST_ROWS = 5
_COLLINEAR = 1e-6


def main_groups(sample: Array, names: tuple[str, ...]) -> list[Array]:
    """Return the large, far-apart groups of rows. Ordinary data are one group.

    Raises a ValueError if the sample does not spread in every direction.
    """
    group = _group_numbers(sample)
    if group is not None:
        numbers, sizes = np.unique(group[group >= 0], return_counts=True)
        enough = max(_FEWEST_ROWS, min(_MAIN_SHARE * len(sample), sizes.max(initial=0)))
        groups = [sample[group == number] for number in numbers[sizes >= enough]]
        if usable := [rows for rows in groups if not degeneracy(rows, names)]:
            return usable
    if problem := degeneracy(sample, names):
        raise ValueError(problem)
    return [sample]


def _group_numbers(sample: Array) -> IntArray | None:
    """Number the rows by group, with -1 for outliers; None if nothing is far."""
    group = None
    for column in sample.T:
        # Distinct values only: ties must not make the spread look small.
        values = np.unique(column)
        inner = within_fences(values)
        cuts = _far_gaps(inner)
        if len(cuts) or len(inner) < len(values):
            earlier = np.zeros(len(sample), np.intp) if group is None else group
            group = earlier * (len(cuts) + 1) + np.searchsorted(cuts, column)
            group[(earlier < 0) | (column < inner[0]) | (column > inner[-1])] = -1
    return group


def within_fences(values: Array) -> Array:
    """Drop sorted values that lie far beyond the central 80% of them."""
    tenth = len(values) // 10
    low, high = values[tenth], values[-1 - tenth]
    reach = _FAR * (high - low)
    first = np.searchsorted(values, low - reach)
    return values[first : np.searchsorted(values, high + reach, side="right")]


def _far_gaps(values: Array) -> Array:
    """Return the middles of the gaps that dwarf the sd of the pieces they leave."""
    most = min(_MOST_GAPS, len(values) // _FEWEST_ROWS, len(values) - _FEWEST_ROWS)
    if most < 1:
        return np.empty(0)
    gaps = np.diff(values)
    cuts = np.sort(np.argpartition(gaps, -most)[-most:])
    while len(cuts):
        squares = sum(len(piece) * piece.var() for piece in np.split(values, cuts + 1))
        far = _FAR * np.sqrt(squares / (len(values) - len(cuts) - 1))
        if gaps[cuts].min() > far:
            break
        # Close the narrowest gap. Closing never halves the sd, so some others go too.
        cuts = cuts[gaps[cuts] > max(gaps[cuts].min(), far / 2)]
    return values[cuts] + gaps[cuts] / 2


def degeneracy(rows: Array, names: tuple[str, ...]) -> str:
    """Say why no bandwidth can suit these rows, or return an empty string."""
    n, dimension = rows.shape
    constant = [name for name, c in zip(names, rows.T, strict=True) if np.ptp(c) == 0]
    if len(constant) == dimension:
        return "the sample has no spread: all its points are the same"
    if constant:
        return f"constant column(s) {constant} have no spread; drop them"
    if dimension == 1:
        return ""
    if n <= dimension:
        return f"{n} rows are too few to spread over the columns {list(names)}"
    variances, directions = np.linalg.eigh(np.corrcoef(rows.T))
    flat = directions[:, variances < _COLLINEAR**2]
    tied = [name for name, w in zip(names, flat, strict=True) if (abs(w) > 1e-3).any()]
    return f"columns {tied} are linearly dependent; drop one of them" if tied else ""
