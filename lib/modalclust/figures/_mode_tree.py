"""The mode tree of Minnotte and Scott: every mode, at every bandwidth."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import LogLocator

from modalclust._bandwidths.critical import critical_bandwidth
from modalclust._checks import Array
from modalclust._clustering.cluster import cluster
from modalclust._densities.binned import BinnedSample
from modalclust._intake import as_sample
from modalclust.figures._line import plain_numbers
from modalclust.figures._plot import draw_rug, write_remarks
from modalclust.figures._scene import scene_of_fit
from modalclust.figures._style import COLORS

STEP = 1.03  # between one bandwidth and the next
TWIGS = 12  # the tree ends once it has about this many modes that lack support
DEEPEST = 8  # or at a bandwidth this many times below that of "auto"


def plot_mode_tree(x: Any, ax: Axes | None = None) -> Axes:
    """Draw the modes of a sample on the line against the bandwidth.

    The tree runs from a bandwidth with one mode down to one with many. A dotted line
    ties each new mode to the one that it splits from, and a triangle marks each mode
    that ``cluster(x, "auto")`` keeps. Far strays are left out, and counted.

    Examples
    --------
    >>> import modalclust as mc
    >>> ax = mc.plot_mode_tree(mc.datasets.load("galaxies"))
    >>> ax.get_xlabel()
    'velocity'
    >>> plt.close(ax.figure)
    """
    rows, names = as_sample(x)
    if len(names) > 1:
        raise ValueError(f"a mode tree takes one column, and the sample has {names}")
    if not np.ptp(rows):
        raise ValueError("the sample has no spread: all its points are the same")
    fit = cluster(x, "auto")
    scene = scene_of_fit(fit)
    low, high = scene.limits[0]
    ordered = np.sort(fit.sample[(fit.sample >= low) & (fit.sample <= high)])
    top = 1.5 * critical_bandwidth(ordered) if np.ptp(ordered) else fit.bandwidth
    lowest = min(fit.bandwidth, top) / DEEPEST
    branches, ties, bottom = _grow(ordered, top, lowest, len(fit.modes))

    if ax is None:
        ax = plt.subplots(figsize=(7, 3.6), layout="constrained")[1]
    ax.add_collection(LineCollection(branches, colors=COLORS["estimate"], lw=1.5))
    ax.add_collection(LineCollection(ties, colors=COLORS["muted"], lw=0.9, ls=":"))
    marks, along = np.full(len(fit.modes), 0.06), ax.get_xaxis_transform()
    ax.plot(fit.modes, marks, "^", color=COLORS["relabelled"], transform=along)
    draw_rug(ax, scene)
    ax.set(yscale="log", ylabel="bandwidth $h$")
    ax.set_ylim(bottom / (top / bottom) ** 0.1, top)
    steps = (1, 2, 5) if top < 200 * bottom else (1,)
    ax.yaxis.set_major_locator(LogLocator(subs=steps))
    plain_numbers(ax.yaxis)
    write_remarks(ax, scene)
    return ax


def _grow(
    ordered: Array, h: float, lowest: float, supported: int
) -> tuple[list[Any], list[Any], float]:
    """Return the segments of the branches and of their ties, and the last bandwidth."""
    branches: list[Any] = []
    ties: list[Any] = []
    step = max(STEP, (h / lowest) ** (1 / 300))
    modes, valleys = BinnedSample(ordered, h).modes_and_valleys()
    while h > lowest and (len(modes) < supported + TWIGS or not branches):
        finer, between = BinnedSample(ordered, h / step).modes_and_valleys()
        heirs = np.searchsorted(between, modes)
        for mode, heir in zip(modes, finer[heirs], strict=True):
            branches.append([(mode, h), (heir, h / step)])
        h /= step
        for new in np.delete(finer, heirs):
            ties.append([(new, h), (finer[heirs[np.searchsorted(valleys, new)]], h)])
        modes, valleys = finer, between
    return branches, ties, h
