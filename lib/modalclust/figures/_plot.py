"""One picture of a clustering or a mixture, in any dimension."""

from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from modalclust._checks import Array
from modalclust._clustering.result import Clustering
from modalclust._densities.mixture import NormalMixture
from modalclust._recording import spread
from modalclust._uncertainty.result import SURE, Uncertainty
from modalclust.figures._line import draw_basins
from modalclust.figures._relief import (
    ACROSS_BANDWIDTHS,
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
    the line a histogram then shows the sample as it is.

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
    if ax is None:
        size = {1: (7, 3.2), 2: (6, 4.5)}.get(subject.dimension, (7.5, 7))
        ax = plt.subplots(figsize=size, layout="constrained")[1]
    if subject.dimension > 2:
        return _draw_pairs(ax, scene)
    # A sample with no spread has a mode but no density.
    has_density = isinstance(subject, NormalMixture) or np.any(subject.bandwidth)
    if subject.dimension == 1:
        _draw_line(ax, subject if has_density else None, scene)
    else:
        if has_density:
            _draw_plane(ax, subject, scene)
        _draw_points(ax, scene, [0, 1])
    _remark(ax, scene)
    if errors and subject.dimension == 1:
        _draw_bands(ax, errors)
    return ax


def _draw_line(
    ax: Axes, subject: Clustering | NormalMixture | None, scene: Scene
) -> None:
    modes, limits = scene.modes[:, 0], scene.limits[0]
    if subject is None:
        heights = np.ones(1)
        ax.vlines(modes, 0, heights, color=COLORS["estimate"])
        ax.set(ylabel="share of the sample")
    else:
        grid, density = density_on_line(subject, limits)
        color = INK if isinstance(subject, NormalMixture) else COLORS["estimate"]
        if len(modes) <= MOST_SHADED:
            if isinstance(subject, Clustering):
                density, raw = levelled_on_line(grid, density, subject), density
                changed = np.abs(density - raw).max() > raw.max() / 50
                if changed or subject.method in ACROSS_BANDWIDTHS:
                    _draw_histogram(ax, subject.sample, limits)
                if changed:
                    scene.remarks.append(LEVELLED)
            draw_basins(ax, grid, density, subject.partition, color)
        else:
            ax.plot(grid, density, color=color, lw=0.6)
            ax.set(ylabel="density")
        heights = np.interp(modes, grid, density)
    seen = (modes >= limits[0]) & (modes <= limits[1])
    _draw_modes(ax, np.column_stack([modes, heights]), seen)
    rug = scene.points[:, 0]
    ax.vlines(rug, 0, 0.03, INK, lw=0.5, alpha=0.5, transform=ax.get_xaxis_transform())
    top = max(ax.dataLim.y1, heights.max())
    ax.set(xlim=limits, ylim=(0, 1.14 * top))
    ax.ticklabel_format(axis="y", scilimits=(-3, 4))
    ax.set_xlabel(scene.names[0], parse_math=False, usetex=False)


def _draw_histogram(ax: Axes, sample: Array, limits: Array) -> None:
    bins = int(np.clip(2 * np.sqrt(len(sample)), 30, 80))
    edges = np.linspace(limits[0], limits[1], bins + 1)
    counts = np.histogram(spread(sample[:, None]), edges)[0]
    heights = counts / (len(sample) * (edges[1] - edges[0]))
    ax.stairs(heights, edges, color=COLORS["muted"], lw=0.7)


def _draw_bands(ax: Axes, errors: Uncertainty) -> None:
    """Shade the interval of each cut, with stripes if the valley may not exist."""
    low, high = errors.intervals.clip(*ax.get_xlim()).T
    spans = np.column_stack([low, high - low])
    label = f"{100 * errors.level:g}% interval"
    bands = partial(ax.broken_barh, transform=ax.get_xaxis_transform(), lw=0, zorder=0)
    if clear := spans[~errors.doubtful].tolist():
        bands(clear, (0, 1), fc="0.85", label=label)
    if faint := spans[errors.doubtful].tolist():
        label += ", if the valley exists"
        bands(faint, (0, 1), fc="w", ec="0.7", hatch="///", label=label)
    if len(spans):
        _key(ax, ax.get_legend_handles_labels()[0])


def _key(ax: Axes, handles: list[Any]) -> None:
    """Put a legend above the axes, and above any remark."""
    style: dict[str, Any] = {"ncols": 2, "fontsize": 8, "frameon": False}
    style["borderaxespad"] = 2 if ax.get_title("right") else 0
    ax.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), **style)


def _draw_plane(ax: Axes, subject: Clustering | NormalMixture, scene: Scene) -> None:
    x, y = (np.linspace(low, high, NODES) for low, high in scene.limits)
    nodes = np.stack(np.meshgrid(x, y), axis=-1)
    basins = subject.predict(nodes.reshape(-1, 2)).reshape(NODES, NODES)
    ax.imshow(
        0.72 + 0.28 * _colors(scene)[basins],
        origin="lower",
        extent=_extent(x, y),
        aspect="auto",
        interpolation="bilinear",
    )
    density = density_on_plane(subject, nodes)
    if density.max() > 0:
        levels = density.max() * CONTOURS
        density, raw = levelled_on_plane(nodes, density, scene.modes), density
        if (raw - density).max() > raw.max() / 5:
            scene.remarks.append(LEVELLED)
        ax.contour(x, y, density, levels, colors=INK, linewidths=0.5, alpha=0.6)


def _extent(x: Array, y: Array) -> tuple[float, float, float, float]:
    """Return the edges of an image whose pixels are centred on the nodes."""
    dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    return x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy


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
    _remark(panels[0], scene)
    return np.array(panels)


def _draw_points(ax: Axes, scene: Scene, pair: list[int]) -> None:
    points, modes = scene.points[:, pair], scene.modes[:, pair]
    limits = scene.limits[pair]
    size = np.clip(4000 / max(len(points), 1), 2, 14)
    colors = _colors(scene)[scene.labels]
    hollow = scene.doubtful[:, None]
    faces, rims = np.where(hollow, 1, colors), np.where(hollow, 0.1, 0.7 * colors)
    widths = np.where(scene.doubtful, 0.6, 0.3)
    ax.scatter(points[:, 0], points[:, 1], size, faces, ec=rims, lw=widths)
    _draw_modes(ax, modes, ((modes >= limits[:, 0]) & (modes <= limits[:, 1])).all(1))
    ax.set(xlim=limits[0], ylim=limits[1])
    ax.set_xlabel(scene.names[pair[0]], parse_math=False, usetex=False)
    ax.set_ylabel(scene.names[pair[1]], parse_math=False, usetex=False)


def _draw_modes(ax: Axes, places: Array, seen: Any) -> None:
    """Mark the modes in view, with their labels unless that would crowd the picture."""
    if seen.sum() > MOST_NUMBERED:
        ax.plot(places[seen, 0], places[seen, 1], ".", color=INK, ms=3)
        return
    for label in np.flatnonzero(seen):
        ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.8}
        x, y = places[label]
        ax.text(
            x, y, str(label), size=7, color=INK, ha="center", va="center", bbox=ring
        )


def _colors(scene: Scene) -> Array:
    """Colour the clusters in order, or by size if some must share a colour."""
    turn = np.arange(len(scene.modes))
    if len(turn) > len(CLUSTER_COLORS):
        turn = np.argsort(np.argsort(-scene.sizes, kind="stable"))
    return to_rgba_array(CLUSTER_COLORS)[turn % len(CLUSTER_COLORS), :3]


def _remark(ax: Axes, scene: Scene) -> None:
    if scene.remarks:
        ax.set_title("; ".join(scene.remarks), loc="right", size=8, color=INK)
    if len(scene.names) > 1 and scene.doubtful.any():
        label = f"less than {SURE:.0%} certain"
        _key(ax, [Line2D([], [], ls="", marker="o", ms=4, c=INK, mfc="w", label=label)])
