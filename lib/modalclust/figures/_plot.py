"""One picture of a clustering or a mixture, in any dimension."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from modalclust._checks import Array
from modalclust._clustering.ranking import RANKED
from modalclust._clustering.result import Clustering
from modalclust._densities.mixture import NormalMixture
from modalclust._recording import spread
from modalclust._uncertainty.result import SURE, Uncertainty
from modalclust.figures._line import draw_basins, grid_for
from modalclust.figures._relief import (
    CONTOURS,
    density_on_line,
    density_on_plane,
    levelled_on_line,
    levelled_on_plane,
)
from modalclust.figures._scene import Scene, scene_of_fit, scene_of_model
from modalclust.figures._style import CLUSTER_COLORS, COLORS

NODES = 161  # along each side of the plane
MOST_NUMBERED = 15
MOST_SHADED = 200
INK = COLORS["truth"]
LEVELLED = "hills that are no cluster are levelled"


def plot(
    fit_or_model: Clustering | Uncertainty | NormalMixture, ax: Axes | None = None
) -> Any:
    """Draw the density, the basins and the modes of a clustering or a mixture.

    Above two dimensions, draw the points in each pair of coordinates, coloured by
    cluster. The modes carry their labels if there are at most 15. A remark above
    the picture counts any points that are left out of it.

    A fit's density is drawn with one hill to a cluster. For "auto" and "likely" each
    cluster has a bandwidth of its own, and a hill that was merged is levelled. On
    the line a histogram then shows the sample, with any rounded values spread out.

    Parameters
    ----------
    fit_or_model
        What `cluster` returned, or a `NormalMixture`. Given a fit's `uncertainty()`,
        it adds a band for each cut on the line, and otherwise draws doubtful points
        hollow.
    ax
        Where to draw; by default, in a new figure. Above two dimensions the panels
        take its place.

    Returns
    -------
    The axes, or above two dimensions an array of them, one for each pair.

    Examples
    --------
    >>> import modalclust as mc
    >>> ax = mc.plot(mc.cluster(mc.datasets.load("faithful")["waiting"]))
    >>> ax.get_xlabel()
    'waiting'
    >>> plt.close(ax.figure)
    """
    errors = fit_or_model if isinstance(fit_or_model, Uncertainty) else None
    subject = errors.fit if errors else fit_or_model
    if isinstance(subject, Clustering):
        scene = scene_of_fit(subject, errors.certainty < SURE if errors else None)
    elif isinstance(subject, NormalMixture):
        scene = scene_of_model(subject)
    else:
        raise TypeError(
            "plot takes a Clustering, its Uncertainty or a NormalMixture, not "
            f"{type(subject).__name__}; for a sample, call plot(cluster(sample))"
        )
    if errors and subject.dimension > 1 and scene.hollow.any():
        scene.remarks.append(f"hollow points are less than {SURE:.0%} certain")
    if ax is None:
        size = {1: (7, 3.2), 2: (6, 4.5)}.get(subject.dimension, (7.5, 7))
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    if subject.dimension > 2:
        return _draw_pairs(ax, scene)
    if subject.dimension == 1:
        _draw_line(ax, subject, scene)
        if errors and len(errors.intervals):
            _draw_bands(ax, errors, scene)
    else:
        if isinstance(subject, NormalMixture) or np.any(subject.bandwidth):
            _draw_plane(ax, subject, scene)
        _draw_points(ax, scene, [0, 1])
    write_remarks(ax, scene)
    return ax


def _draw_line(ax: Axes, subject: Clustering | NormalMixture, scene: Scene) -> None:
    modes, limits, color = scene.modes[:, 0], scene.limits[0], COLORS["estimate"]
    if isinstance(subject, NormalMixture):
        grid = np.union1d(grid_for(subject), modes)
        draw_basins(ax, grid, density := subject.pdf(grid), subject.partition)
    elif not subject.bandwidth:  # a sample with no spread has a mode but no density
        grid, density = modes, np.ones(1)
        ax.vlines(grid, 0, density, color=color)
        ax.set(ylabel="share of the sample")
    elif len(modes) > MOST_SHADED:
        grid, density = density_on_line(subject, limits)
        ax.plot(grid, density, color=color, lw=0.6)
        ax.set(ylabel="density")
    else:
        grid, raw = density_on_line(subject, limits)
        density = levelled_on_line(grid, raw, subject)
        if changed := np.abs(density - raw).max() > raw.max() / 50:
            scene.remarks.append(LEVELLED)
        if changed or subject.method in RANKED:
            _draw_histogram(ax, subject.sample, limits)
        draw_basins(ax, grid, density, subject.partition, color)
    heights = np.interp(modes, grid, density)
    _draw_modes(ax, np.column_stack([modes, heights]), scene.limits)
    draw_rug(ax, scene)
    ax.set(ylim=(0, 1.14 * ax.dataLim.y1))
    ax.ticklabel_format(axis="y", scilimits=(-3, 4))


def draw_rug(ax: Axes, scene: Scene) -> None:
    """Mark the points along the horizontal axis, and give it its name and limits."""
    along = ax.get_xaxis_transform()
    ax.vlines(scene.points[:, 0], 0, 0.03, INK, lw=0.5, alpha=0.5, transform=along)
    ax.set(xlim=scene.limits[0])
    ax.set_xlabel(scene.names[0], parse_math=False, usetex=False)


def _draw_histogram(ax: Axes, sample: Array, limits: Array) -> None:
    bins = int(np.clip(2 * np.sqrt(len(sample)), 30, 80))
    counts, edges = np.histogram(spread(sample[:, None]), bins, tuple(limits))
    heights = counts / (len(sample) * np.diff(edges))
    ax.stairs(heights, edges, color=COLORS["muted"], lw=0.7)


def _draw_bands(ax: Axes, errors: Uncertainty, scene: Scene) -> None:
    """Shade the interval of each cut, with stripes if the valley may not exist."""
    ends = errors.intervals.clip(*scene.limits[0])
    for (low, high), faint in zip(ends, errors.doubtful, strict=True):
        fill, hatch = ("w", "///") if faint else ("0.85", None)
        ax.axvspan(low, high, fc=fill, ec="0.7", hatch=hatch, lw=0, zorder=0)
    stripes = ", striped if the valley may not exist" * errors.doubtful.any().item()
    scene.remarks.append(f"bands are {100 * errors.level:g}% intervals{stripes}")


def _draw_plane(ax: Axes, subject: Clustering | NormalMixture, scene: Scene) -> None:
    # Each node is the centre of a pixel.
    x, y = (np.linspace(low, high, 2 * NODES + 1)[1::2] for low, high in scene.limits)
    nodes = np.stack(np.meshgrid(x, y), axis=-1)
    basins = subject.predict(nodes.reshape(-1, 2)).reshape(NODES, NODES)
    tints = 0.72 + 0.28 * _colors(scene)[basins]
    (left, right), (bottom, top) = scene.limits
    ax.imshow(tints, origin="lower", extent=(left, right, bottom, top), aspect="auto")
    if isinstance(subject, NormalMixture):
        density = raw = subject.pdf(nodes.reshape(-1, 2)).reshape(NODES, NODES)
    else:
        raw = density_on_plane(subject, nodes)
        density = levelled_on_plane(nodes, raw, scene.modes)
    if (raw - density).max() > raw.max() / 5:
        scene.remarks.append(LEVELLED)
    if raw.max() > 0:
        levels = raw.max() * CONTOURS
        ax.contour(x, y, density, levels, colors=INK, linewidths=0.5, alpha=0.6)


def _draw_pairs(ax: Axes, scene: Scene) -> np.ndarray:
    """Replace the axes by the lower triangle of a grid of scatter plots."""
    side, place, figure = len(scene.names) - 1, ax.get_subplotspec(), ax.figure
    if place is None:
        raise ValueError("above two dimensions, ax must come from plt.subplots")
    grid = place.subgridspec(side, side)
    ax.remove()
    panels = []
    for row, column in np.transpose(np.tril_indices(side)).tolist():
        panel = figure.add_subplot(grid[row, column])
        _draw_points(panel, scene, [column, row + 1])
        if column > 0:
            panel.set_ylabel("")
        if row < side - 1:
            panel.set_xlabel("")
        panel.tick_params(labelleft=column == 0, labelbottom=row == side - 1)
        panels.append(panel)
    write_remarks(panels[0], scene)
    return np.array(panels)


def _draw_points(ax: Axes, scene: Scene, pair: list[int]) -> None:
    points, modes = scene.points[:, pair], scene.modes[:, pair]
    limits = scene.limits[pair]
    size = np.clip(4000 / max(len(points), 1), 2, 14)
    colors = _colors(scene)[scene.labels]
    hollow = scene.hollow[:, None]
    faces, rims = np.where(hollow, 1, colors), np.where(hollow, 0.1, 0.7 * colors)
    widths = np.where(scene.hollow, 0.6, 0.3)
    ax.scatter(points[:, 0], points[:, 1], size, faces, ec=rims, lw=widths)
    _draw_modes(ax, modes, limits)
    ax.set(xlim=limits[0], ylim=limits[1])
    ax.set_xlabel(scene.names[pair[0]], parse_math=False, usetex=False)
    ax.set_ylabel(scene.names[pair[1]], parse_math=False, usetex=False)


def _draw_modes(ax: Axes, places: Array, limits: Array) -> None:
    """Mark the modes in view, with their labels unless that would crowd the picture."""
    framed = places[:, : len(limits)]
    seen = ((framed >= limits[:, 0]) & (framed <= limits[:, 1])).all(axis=1)
    if seen.sum() > MOST_NUMBERED:
        ax.plot(places[seen, 0], places[seen, 1], ".", color=INK, ms=3)
        return
    ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.8}
    for j in np.flatnonzero(seen):
        x, y = places[j]
        ax.text(x, y, str(j), size=7, c=INK, ha="center", va="center", bbox=ring)


def _colors(scene: Scene) -> Array:
    """Colour the clusters in order, or by size if some must share a colour."""
    turn = np.arange(len(scene.modes))
    if len(turn) > len(CLUSTER_COLORS):
        sizes = np.bincount(scene.labels, minlength=len(turn))
        turn = np.argsort(np.argsort(-sizes, kind="stable"))
    return to_rgba_array(CLUSTER_COLORS)[turn % len(CLUSTER_COLORS), :3]


def write_remarks(ax: Axes, scene: Scene) -> None:
    ax.set_title("\n".join(scene.remarks), loc="right", size=8, color=INK)
