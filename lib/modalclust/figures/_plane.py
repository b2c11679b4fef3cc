"""A drawing for labellings of a grid in the plane."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba_array

from modalclust._checks import IntArray
from modalclust._densities.mixture import NormalMixture
from modalclust._distance.grid import Grid
from modalclust._distance.matching import unmatched
from modalclust.figures._style import CLUSTER_COLORS, COLORS


def draw_cells(
    ax: Axes,
    grid: Grid,
    model: NormalMixture | None,
    labels: IntArray | None = None,
    other: IntArray | None = None,
) -> None:
    """Draw a model's contours, if there is one, over a grid's cells.

    With `labels`, colour the cells by cluster. With `other` too, shade just those
    that must be relabelled to turn one into the other, darker for more mass.
    """
    if labels is not None:
        if other is None:
            # Tiny clusters take their colours last, so the main ones keep theirs.
            tiny = np.bincount(labels, grid.masses) < 0.02
            labels = np.argsort(np.argsort(tiny, kind="stable"))[labels]
            colors = to_rgba_array(CLUSTER_COLORS)[labels % len(CLUSTER_COLORS), :3]
            strength = np.full(len(labels), 0.45)
        else:
            wrong = unmatched(grid.overlap(labels, other))
            colors = np.array(to_rgb(COLORS["relabelled"]))
            darkness = 0.15 + 0.85 * np.sqrt(grid.masses / grid.masses.max())
            strength = wrong[labels, other] * darkness
        image = (1 - strength[:, None] * (1 - colors)).reshape(grid.size, grid.size, 3)
        ax.pcolormesh(grid.xs, grid.ys, image.transpose(1, 0, 2))
    if model is not None:
        density = model.pdf(grid.points).reshape(grid.size, grid.size).T
        ax.contour(grid.xs, grid.ys, density, 6, colors=COLORS["truth"], linewidths=0.5)
    alike = 1 / 4 < np.ptp(grid.ys) / np.ptp(grid.xs) < 4
    ax.set(aspect="equal" if alike else "auto", xlabel="$x_1$", ylabel="$x_2$")
