"""One picture of an explorer, as an HTML image that carries its own pixels."""

import base64
import html
import io
from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ._controls import Control

DOTS_PER_INCH = 130  # a little over the screen's 100, so that text stays sharp
SCREEN_DOTS_PER_INCH = 100


def draw_frame(
    draw: Callable[..., Figure],
    alt: str,
    controls: Mapping[str, Control],
    positions: Sequence[int],
    hidden: bool = False,
) -> str:
    """Draw the figure with each control at its position, and return an <img>."""
    arguments, settings = {}, []
    for (name, control), position in zip(controls.items(), positions, strict=True):
        arguments[name] = control._values[position]
        settings.append(f"{control._label}: {control._texts[position]}.")

    open_before = set(plt.get_fignums())
    try:
        figure = draw(**arguments)
    except Exception as error:
        error.add_note(f"The explorer was set to {' '.join(settings)}")
        raise
    finally:
        # A notebook would show any figure left open under the explorer.
        for number in set(plt.get_fignums()) - open_before:
            plt.close(number)
    if not isinstance(figure, Figure):
        raise ValueError(f"draw must return a matplotlib Figure, not {figure!r}")

    width, height = figure.get_size_inches() * SCREEN_DOTS_PER_INCH
    return (
        f'<img alt="{html.escape(" ".join([alt, *settings]))}"'
        f' width="{width:.0f}" height="{height:.0f}"{" hidden" if hidden else ""}'
        f' style="max-width: 100%; height: auto" src="{_data_address(figure)}">'
    )


def _data_address(figure: Figure) -> str:
    # savefig would draw the figure twice, and lossless WebP is half the size of PNG.
    figure.set_dpi(DOTS_PER_INCH)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    encoded = io.BytesIO()
    picture = Image.frombytes("RGBA", size, pixels)
    picture.save(encoded, "webp", lossless=True, method=1, quality=25)
    return "data:image/webp;base64," + base64.b64encode(encoded.getvalue()).decode()
