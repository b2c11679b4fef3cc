"""What a clustering prints: the bandwidth, any notes, and each mode with its share."""

from __future__ import annotations

import math
from html import escape
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from modalclust._clustering.result import Clustering

MAX_CLUSTERS = 12
FEWEST_FOR_ERROR_BARS = 50

METHODS = {
    "likely": "proven and likely hills across bandwidths",
    "auto": "proven hills across bandwidths",
    "pi1": "plug-in rule for the gradient",
    "normal": "normal-reference rule for the gradient",
    "aedm": "minimiser of the estimated AEDM",
    "ab1": "minimiser of the estimated bound AB1",
    "ab2": "minimiser of the estimated bound AB2",
    "critical": "smallest bandwidth with one mode",
    "bootstrap": "minimiser of the bootstrap distance in measure",
}


def summary(fit: Clustering) -> tuple[list[str], list[list[str]], list[str]]:
    """Return the opening lines, a table of the clusters, and the closing lines."""
    rows, remainder = _table(fit)
    return [_title(fit), _bandwidth(fit)], rows, [*remainder, *_notes(fit)]


def as_text(above: list[str], rows: list[list[str]], below: list[str]) -> str:
    """Lay out a summary as plain text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([*above, *table, *below])


def as_html(above: list[str], rows: list[list[str]], below: list[str]) -> str:
    """Lay out a summary as HTML, in which column names stay plain text."""

    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(c)}</{tag}>" for c in cells) + "</tr>"

    title, *rest = map(escape, above)
    content = f"<p><strong>{title}</strong><br/>{'<br/>'.join(rest)}</p>"
    if rows:
        content += f'<table class="dataframe"><thead>{row(rows[0], "th")}</thead>'
        content += f"<tbody>{''.join(row(r, 'td') for r in rows[1:])}</tbody></table>"
    content += "".join(f"<p>{escape(line)}</p>" for line in below)
    # Jupyter typesets $...$ in HTML output whatever the classes around it, but never
    # across two elements, so each dollar sign gets an element of its own.
    for delimiter in "$\\":
        content = content.replace(delimiter, f"<span>{delimiter}</span>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _title(fit: Clustering) -> str:
    points = _counted(len(fit.labels), "point")
    return f"Modal clustering of {points}: {_counted(len(fit.modes), 'cluster')}"


def _bandwidth(fit: Clustering) -> str:
    origin = fit.method
    if fit.method in METHODS:
        origin = f'"{fit.method}", the {METHODS[fit.method]}'
    if fit.dimension == 1:
        return f"Bandwidth h = {fit.bandwidth:.4g} ({origin})"
    if fit.dimension == 2:
        rows = ", ".join(
            f"[{first:.4g}, {second:.4g}]" for first, second in fit.bandwidth
        )
        return f"Bandwidth H = [{rows}] ({origin})"
    diagonal = ", ".join(f"{entry:.4g}" for entry in fit.bandwidth.diagonal())
    return f"Bandwidth H with diagonal [{diagonal}] ({origin})"


def _notes(fit: Clustering) -> list[str]:
    lines = []
    if len(fit.modes) > 1:
        if fit.dimension == 1:
            cuts, scale = fit.partition.boundaries, _scales(fit)[0]
            shown = [coordinate(cut, scale) for cut in cuts[:MAX_CLUSTERS]]
            more = f" and {len(cuts) - len(shown):,} more" * (len(cuts) > len(shown))
            lines.append(f"Cuts between clusters: {', '.join(shown)}{more}")
        lines.append(
            "Evidence: the peak's height above its highest pass, in standard errors."
        )
    if np.any(fit.bandwidth) and len(fit.labels) >= FEWEST_FOR_ERROR_BARS:
        lines.append("For error bars, call .uncertainty() on this result.")
    return lines + [f"Note: {note}" for note in (*fit.notes, *fit._advice)]


def _scales(fit: Clustering) -> np.ndarray:
    """Return a length in each column that tells any two modes apart."""
    if fit.dimension > 1:
        return np.sqrt(fit.bandwidth.diagonal())
    return np.diff(fit.modes).min(initial=fit.bandwidth, keepdims=True)


def _table(fit: Clustering) -> tuple[list[list[str]], list[str]]:
    """Return the heading and the largest clusters, and a line on any others."""
    sizes, scales = fit.sizes, _scales(fit)
    modes = fit.modes.reshape(len(sizes), -1)
    names = [" ".join(name.split()) for name in fit.columns]
    rows = [["cluster", *(f"mode of {name}" for name in names), "size", "share"]]
    if compared := len(sizes) > 1:
        rows[0].append("evidence")
    if fit._support is not None:
        rows[0].append("support")
    shown = np.sort(np.argsort(-sizes, kind="stable")[:MAX_CLUSTERS])
    for label in shown:
        place = map(coordinate, modes[label], scales)
        share = _share(sizes[label] / sizes.sum())
        rows.append([str(label), *place, f"{sizes[label]:,}", share])
        if compared:
            rows[-1].append(f"{fit.evidence[label]:.1f}")
        if fit._support is not None:
            rows[-1].append(fit._support[label])

    hidden = np.delete(sizes, shown)
    if not hidden.size:
        return rows, []
    return rows, [
        f"Not shown: {_counted(hidden.size, 'more cluster')} of at most "
        f"{_counted(hidden.max(), 'point')}, "
        f"{_share(hidden.sum() / sizes.sum())} of the sample."
    ]


def _share(fraction: float) -> str:
    if 0 < fraction < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= fraction < 1 else f"{fraction:.1%}"


def coordinate(value: float, scale: float) -> str:
    """Round to about a tenth of the bandwidth, so that any two modes look different."""
    if not 0 < scale < math.inf:
        return f"{value:.15g}"
    decimals = 1 - math.floor(math.log10(scale))
    value = round(float(value), max(decimals, 0))
    if -6 <= decimals <= 6 and abs(value) < 1e15:
        return f"{value:z.{max(decimals, 0)}f}"
    digits = math.floor(math.log10(abs(value))) + decimals + 1 if value else 1
    return f"{value:z.{min(max(digits, 1), 17)}g}"
