"""Drawings for densities on the line. Each draws on axes that it is given."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from modalclust import NormalMixture, Partition, ab1, ab2, aedm
from modalclust._checks import Array, positive
from modalclust._densities.mixture import check_model
from modalclust._distance.matching import unmatched
from modalclust.figures._style import CLUSTER_COLORS, COLORS
from modalclust.studies import EdmCurve


def grid_for(model: NormalMixture, reach: float = 3.5) -> Array:
    """Return even points on which to draw a mixture on the line, whatever its scale.

    They reach this many standard deviations beyond every component's mean, and put
    at least 20 points in one standard deviation of the narrowest, up to 20,001.

    Examples
    --------
    >>> grid_for(NormalMixture([1], [100], [4]))[[0, -1]].tolist()
    [93.0, 107.0]
    """
    check_model(model, 1)
    sds = np.sqrt(model.variances)
    low = (model.means - positive(reach, "reach") * sds).min()
    high = (model.means + reach * sds).max()
    steps = np.clip(20 * (high - low) / sds.min(), 800, 20_000)
    return np.linspace(low, high, int(steps) + 1)


def bandwidth_axis(ax: Axes, bandwidths: Array) -> None:
    """Make the horizontal axis a logarithmic one for these bandwidths, in any units."""
    low, high = np.min(bandwidths), np.max(bandwidths)
    ax.set(xscale="log", xlim=(low, high), xlabel="bandwidth $h$")
    steps = (1,) if high > 100 * low else (1, 3) if high > 20 * low else (1, 2, 5)
    ax.xaxis.set_major_locator(LogLocator(subs=steps))
    plain_numbers(ax.xaxis)


def plain_numbers(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def draw_basins(
    ax: Axes,
    grid: Array,
    density: Array,
    partition: Partition,
    color: str = COLORS["truth"],
) -> None:
    """Draw a density in `color`, and shade the area under it by cluster."""
    edges = np.concatenate([grid[:1], partition.boundaries, grid[-1:]])
    edges = edges.clip(grid[0], grid[-1])
    for label, (low, high) in enumerate(zip(edges[:-1], edges[1:], strict=True)):
        x = np.concatenate([[low], grid[(grid > low) & (grid < high)], [high]])
        shade = CLUSTER_COLORS[label % len(CLUSTER_COLORS)]
        ax.fill_between(x, np.interp(x, grid, density), color=shade, alpha=0.45, lw=0)
    inner = edges[1:-1]
    ax.vlines(inner, 0, np.interp(inner, grid, density), color=color, lw=1)
    ax.plot(grid, density, color=color)
    ax.set(xlabel="$x$", ylabel="density", xlim=(grid[0], grid[-1]))
    ax.set_ylim(bottom=0, auto=None)


def draw_relabelled(
    ax: Axes, grid: Array, model: NormalMixture, partition: Partition
) -> None:
    """Draw a model's density, and hatch the mass that a partition gets wrong."""
    truth = model.partition
    cuts = np.union1d(truth.boundaries, partition.boundaries)
    edges = np.concatenate([[-np.inf], cuts, [np.inf]])
    # Each piece between two cuts lies in one cluster of either partition.
    inside = np.append(cuts, np.finfo(float).max)
    rows, columns = truth.predict(inside), partition.predict(inside)
    overlap = np.zeros((len(truth), len(partition)))
    overlap[rows, columns] = np.diff(model.cdf(edges))

    edges, wrong = edges.clip(grid[0], grid[-1]), COLORS["relabelled"]
    for piece in np.flatnonzero(unmatched(overlap)[rows, columns]):
        x = np.linspace(edges[piece], edges[piece + 1], 200)
        ax.fill_between(x, model.pdf(x), fc=(wrong, 0.35), ec=wrong, hatch="////", lw=0)
    ax.plot(grid, model.pdf(grid), color=COLORS["truth"])
    for boundary in truth.boundaries:
        ax.axvline(boundary, color=COLORS["truth"], lw=1)
    for boundary in partition.boundaries:
        ax.axvline(boundary, color=COLORS["estimate"], lw=1.4, ls="--")
    ax.set(xlabel="$x$", ylabel="density", xlim=(grid[0], grid[-1]))
    ax.set_ylim(bottom=0, auto=None)


def draw_edm(
    ax: Axes, model: NormalMixture, n: int, curve: EdmCurve, bounds: bool = True
) -> None:
    """Draw a simulated EDM with the AEDM and its bounds, on logarithmic axes.

    A band marks two standard errors on either side of the EDM.
    """
    h, edm = curve.bandwidths, curve.mean
    ax.plot(h, edm, color=COLORS["EDM"], label="EDM")
    band = edm - 2 * curve.se, edm + 2 * curve.se
    ax.fill_between(h, *band, color=COLORS["EDM"], alpha=0.15, lw=0)
    formulas = [("AEDM", aedm, "--"), ("AB1", ab1, ":"), ("AB2", ab2, "-.")]
    for name, formula, style in formulas if bounds else formulas[:1]:
        ax.plot(h, formula(model, n, h), style, color=COLORS[name], label=name)
    drawn = np.concatenate([edm, aedm(model, n, h), [0.5]])
    ax.set_ylim(max(drawn[drawn > 0].min() / 1.6, 1e-6), 1)
    ax.set(yscale="log", ylabel="distance in measure")
    bandwidth_axis(ax, h)
    plain_numbers(ax.yaxis)
