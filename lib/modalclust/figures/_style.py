"""One colour for each quantity, from Okabe and Ito's palette."""

from collections.abc import Mapping
from types import MappingProxyType

import matplotlib as mpl
from cycler import cycler

_ORANGE, _SKY, _GREEN, _YELLOW = "#E69F00", "#56B4E9", "#009E73", "#F0E442"
_BLUE, _VERMILION, _PINK, _INK, _GREY = (
    "#0072B2",
    "#D55E00",
    "#CC79A7",
    "#222222",
    "#888888",
)
_WINE = "#882255"  # Paul Tol's. AB1 runs along the AEDM, where vermilion looks orange.

CLUSTER_COLORS = (_SKY, _ORANGE, _GREEN, _PINK, _YELLOW, _BLUE, _VERMILION)

# A criterion shares its colour with the selector that estimates it.
COLORS: Mapping[str, str] = MappingProxyType(
    {
        "truth": _INK,
        "estimate": _BLUE,
        "relabelled": _VERMILION,
        "muted": _GREY,
        "bias": _PINK,
        "noise": _SKY,
        "EDM": _INK,
        "AEDM": _ORANGE,
        "AB1": _WINE,
        "AB2": _BLUE,
        "MISE1": _GREEN,
        "Rice": _PINK,
        "aedm": _ORANGE,
        "ab1": _WINE,
        "ab2": _BLUE,
        "pi1": _GREEN,
        "normal": _SKY,
        "critical": _GREY,
        "bootstrap": _PINK,
    }
)


def use_style() -> None:
    """Give every later matplotlib figure the look of the book."""
    mpl.rcParams.update(
        {
            "figure.figsize": (7, 3.2),
            "figure.dpi": 120,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10,
            "axes.titlesize": 10,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": cycler(
                color=[_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _VERMILION]
            ),
            "lines.linewidth": 1.7,
            "legend.frameon": False,
            "legend.fontsize": 9,
        }
    )
