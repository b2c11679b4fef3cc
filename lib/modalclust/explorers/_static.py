"""An explorer on a web page: every picture drawn in advance, one shown at a time."""

import html
import itertools
from collections.abc import Callable, Mapping
from importlib.resources import files

from matplotlib.figure import Figure

from ._controls import Control, Slider
from ._frame import draw_frame

MAX_BYTES = 3_000_000  # leaves a page of 4 MB room for its other figures


def static_html(
    draw: Callable[..., Figure], alt: str, controls: Mapping[str, Control]
) -> str:
    """Return HTML that needs no kernel, no network and no other file."""
    start = tuple(control._start for control in controls.values())
    settings = list(
        itertools.product(*(range(len(each._values)) for each in controls.values()))
    )
    frames = ""
    for done, positions in enumerate(settings):
        frames += draw_frame(draw, alt, controls, positions, hidden=positions != start)
        if len(frames) > MAX_BYTES:
            raise ValueError(
                f"the explorer has {len(settings)} pictures but only {done} fit in "
                f"{MAX_BYTES / 1e6:g} MB: give its controls fewer values"
            )
    inputs = "".join(_input_html(control) for control in controls.values())
    style = (files(__package__) / "explorer.css").read_text(encoding="utf-8")
    script = (files(__package__) / "explorer.js").read_text(encoding="utf-8")
    return (
        '<div class="explorer" role="group" aria-label="Interactive figure">'
        f'<style>{style}</style><div class="explorer-controls">{inputs}</div>'
        f'<div class="explorer-frames">{frames}</div><script>{script}</script></div>'
    )


def _input_html(control: Control) -> str:
    label = html.escape(control._label)
    texts = [html.escape(text) for text in control._texts]
    if isinstance(control, Slider):
        # A fixed width keeps the slider still while the number beside it changes.
        field = (
            f'<input type="range" min="0" max="{len(texts) - 1}" autocomplete="off"'
            f' value="{control._start}" data-texts="{"|".join(texts)}">'
            f'<span class="explorer-value" style="width: {max(map(len, texts))}ch"'
            f' aria-hidden="true">{texts[control._start]}</span>'
        )
    else:
        options = "".join(
            f'<option value="{position}"'
            f"{' selected' if position == control._start else ''}>{text}</option>"
            for position, text in enumerate(texts)
        )
        field = f'<select autocomplete="off">{options}</select>'
    return f"<label><span>{label}</span>{field}</label>"
