"""An explorer in a running notebook: ipywidgets that redraw the figure."""

import html
import traceback
from collections.abc import Callable, Mapping

import ipywidgets
from matplotlib.figure import Figure

from ._controls import Control, Slider
from ._frame import draw_frame


def live_widget(
    draw: Callable[..., Figure], alt: str, controls: Mapping[str, Control]
) -> ipywidgets.VBox:
    """Return the controls above the picture that they redraw."""
    inputs = [_input_widget(control) for control in controls.values()]

    def current_frame() -> str:
        return draw_frame(draw, alt, controls, [widget.index for widget in inputs])

    # ipywidgets swallows what a callback raises. The first picture is drawn outside
    # any callback, so a broken function fails the cell.
    picture = ipywidgets.HTML(current_frame())

    def redraw(change: object) -> None:
        try:
            picture.value = current_frame()
        except Exception:
            message = html.escape(traceback.format_exc())
            picture.value = f'<pre role="alert">{message}</pre>'

    for widget in inputs:
        widget.observe(redraw, names="index")
    return ipywidgets.VBox([*inputs, picture])


def _input_widget(control: Control) -> ipywidgets.Widget:
    shared = {
        "options": control._texts,
        "index": control._start,
        "description": control._label,
        "style": {"description_width": "initial"},
    }
    if isinstance(control, Slider):
        layout = {"width": "36em", "max_width": "95%"}
        return ipywidgets.SelectionSlider(
            **shared, layout=layout, continuous_update=False
        )
    return ipywidgets.Dropdown(**shared, layout={"width": "max-content"})
