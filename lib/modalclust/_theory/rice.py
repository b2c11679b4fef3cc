"""The EDM at a finite n, from Rice's formula for the expected number of valleys.

The estimate's slope at x, in units of its sd, is t(x) plus standard normal noise.
The noise turns at the rate ω(x), the sd of its derivative. A cell's `turning` is the
integral of ω. Arrays have a row for each bandwidth, and a column for each node of
the line or each cell between two.
"""

import numpy as np
from scipy.special import ndtr

from modalclust._checks import Array
from modalclust._densities.kernels import normal_derivative
from modalclust._theory.rice_nodes import Nodes

_ROUND_OFF = 1e-13  # a variance is a difference, and is known no better than this
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def signal_and_wiggle(moments: Array, n: int) -> tuple[Array, Array]:
    """Return t and hω, from the five moments of `rice_moments`."""
    a, b, aa, ab, bb = moments
    variance = np.maximum(aa - a * a, _ROUND_OFF * np.abs(aa) + 1e-280)
    regression = (ab - a * b) / variance
    unexplained = (bb - b * b) / variance - regression**2
    return a * np.sqrt(n / variance), np.sqrt(np.maximum(unexplained, 0))


def valleys_in_cells(t: Array, turning: Array) -> tuple[Array, Array]:
    """Return each cell's expected number of valleys, and how far along they lie.

    The intensity is φ(t)·E(t′ + ωZ)₊, with Z standard normal. It is integrated
    exactly for a straight t, so no spike is too narrow to be seen.
    """
    rise, height = np.diff(t), normal_derivative(t, 0)
    level = np.abs(rise) < 1e-4
    run = np.where(level, 1, rise)
    mean_height = np.where(level, height[:, 1:], np.diff(ndtr(t)) / run)
    ratio = rise / (turning + 1e-100)
    # This is (ψ + rise) / 2.
    upward = rise * ndtr(ratio) + turning * normal_derivative(ratio, 0)
    mean_t = -np.diff(height) / (run * (mean_height + 1e-100))
    along = np.where(level, 0.5, (mean_t - t[:, :-1]) / run)
    # A crowd of valleys in one cell changes nothing, and would swamp a sum.
    return np.minimum(mean_height * upward, 1e3), along.clip(0, 1)


def mislabelled_mass(t: Array, turning: Array, nodes: Nodes) -> Array:
    """Add up, over the points of the line, the chance of being mislabelled.

    A point is mislabelled if a valley parts it from the median of its cluster, or
    if none parts that median from a heavier cluster's.
    """
    counts, along = valleys_in_cells(t, turning)
    levels, cuts, medians = nodes.levels, nodes.cuts, nodes.medians
    masses = np.diff(levels[[0, *cuts, -1]]).round(9)
    so_far = np.insert(counts, 0, 0, axis=1).cumsum(1)

    # Each cluster has two halves, and can be swallowed from either side.
    lost = np.zeros((len(t), 2 * len(masses)))
    for j, mass in enumerate(masses):
        left = [k for k in range(j) if masses[k] >= mass][-1:]
        right = [k for k in range(j + 1, len(masses)) if masses[k] > mass][:1]
        for k in left + right:
            a, b = sorted(medians[[j, k]])
            chance = np.maximum(1 - so_far[:, b] + so_far[:, a], 0)
            if abs(j - k) == 1:
                cells = turning[:, a:b], counts[:, a:b], along[:, a:b]
                grouped = _no_valley(t[:, a : b + 1], *cells, cuts[min(j, k)] - a)
                chance = np.maximum(chance, grouped)
            lost[:, 2 * j + (k > j)] = chance

    half = np.sort([*medians, *cuts]).searchsorted(np.arange(len(levels) - 1), "right")
    cut_off = np.abs(so_far[:, 1:] - counts * along - so_far[:, medians[half // 2]])
    near, far = lost[:, half], lost[:, half ^ 1]  # ^ 1 is the cluster's other half
    return np.minimum(near + far + (1 - far) * cut_off, 1) @ np.diff(levels)


def _no_valley(t: Array, turning: Array, counts: Array, along: Array, m: int) -> Array:
    """Return the chance that a stretch has no valley. A true one is at its node m.

    One minus the count is too low if a sample can have two. So group the samples by
    the slope's sign at a checkpoint y, and apply that rule on each side of y in each
    group. Try y at the trough of t before m and at its crest after m.
    """
    total, phase = counts.sum(1), np.insert(turning, 0, 0, axis=1).cumsum(1)
    y = np.array([t[:, : m + 1].argmin(1), m + t[:, m:].argmax(1)])
    t_y, phase_y = (each[np.arange(len(t)), y] for each in (t, phase))
    # Grouping changes nothing if valleys are rare or crowded, or the sign is sure.
    useful = (total > 0.02) & (total < 2) & (abs(t_y) < 4)
    k, row, cell = np.nonzero(useful[..., None] & (counts > 1e-6))
    turn, share, start = turning[row, cell], along[row, cell], t[row, cell]
    rise = t[row, cell + 1] - start
    lag = phase_y[k, row] - phase[row, cell] - share * turn
    rising = _rises(t_y[k, row], start + share * rise, rise / (turn + 1e-100), lag)

    side = np.ravel_multi_index((cell < y[k, row], k, row), (2, *y.shape))
    clear = np.zeros(y.shape)
    for group, within in [(ndtr(t_y), rising), (ndtr(-t_y), 1 - rising)]:
        sums = np.bincount(side, counts[row, cell] * within, 2 * y.size)
        left, right = np.maximum(group - sums.reshape(2, *y.shape), 0)
        clear += left * right / (group + 1e-100)
    return (clear * useful).max(0)


def _rises(t_y: Array, t: Array, climb: Array, lag: Array) -> Array:
    """Return the chance that the slope is positive at y, given a valley elsewhere.

    There t climbs at the given rate, and from there to y the noise turns by `lag`.
    The noise is taken to have the correlation r that it has on a plateau.
    """
    lag = np.copysign(abs(lag).clip(0.01, 20), lag)
    decay = np.exp(-(lag**2) / 6)
    r, lean = (1 - lag**2 / 3) * decay, lag * (1 - lag**2 / 9) * decay  # lean = −r′
    # The noise adds a normal z to the climb. Steep crossings are the more frequent.
    climb = np.maximum(climb, -4)
    low = np.maximum(-climb, -3)
    z = low + (np.maximum(low + 1, 3) - low) * (1 + _POINTS[:, None]) / 2
    often = (climb + z) * np.exp(-z * z / 2)
    chances = ndtr((t_y - r * t + lean * z) / np.sqrt(1 - r * r - lean * lean))
    return _WEIGHTS @ (often * chances) / (_WEIGHTS @ often)
