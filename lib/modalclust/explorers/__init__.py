"""Figures with controls, written once for notebooks and for web pages.

In a running notebook :func:`explore` shows live ipywidgets. A web page has no
kernel, so when the environment variable ``MODALCLUST_STATIC`` is ``1``, as it is
while the book is built, it draws every setting in advance and the controls step
through the pictures.
"""

import os
from collections.abc import Callable

from IPython.display import HTML, display
from matplotlib.figure import Figure

from ._controls import Choice, Slider
from ._live import live_widget
from ._static import static_html

__all__ = ["Choice", "Slider", "explore", "is_static"]


def is_static() -> bool:
    """Tell whether the output is for a web page, where a live widget would be dead."""
    return os.environ.get("MODALCLUST_STATIC") == "1"


def explore(
    draw: Callable[..., Figure], /, *, alt: str, **controls: Slider | Choice
) -> None:
    """Show a figure with controls that redraw it.

    An exception from `draw` fails the cell: at the starting values in a notebook,
    and at any values when the pictures are drawn in advance.

    Parameters
    ----------
    draw : callable
        Takes one keyword argument for each control and returns a matplotlib figure.
    alt : str
        What the figure shows, for a reader who cannot see it.
    **controls : Slider or Choice
        The controls, named after the arguments of `draw`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> def draw(slope):
    ...     figure, ax = plt.subplots()
    ...     ax.axline((0, 0), slope=slope)
    ...     return figure
    >>> explore(draw, alt="A line.", slope=Slider("Slope", [1, 2]))  # doctest:+ELLIPSIS
    VBox(...)
    """
    if not isinstance(alt, str) or not alt.strip():
        raise ValueError("alt must be a sentence that describes the figure")
    if not controls:
        raise ValueError("explore needs at least one Slider or Choice")
    for name, control in controls.items():
        if not isinstance(control, Slider | Choice):
            raise ValueError(f"{name} must be a Slider or a Choice, not {control!r}")

    if is_static():
        display(HTML(static_html(draw, alt, controls)))
    else:
        display(live_widget(draw, alt, controls))
