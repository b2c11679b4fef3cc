"""What a reader can set: a label, a finite list of values and where to start."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class Control:
    """Values, the text shown for each, and the position of the first one shown."""

    def __init__(
        self, label: str, values: list[Any], texts: list[str], position: int
    ) -> None:
        if not isinstance(label, str) or not label.strip():
            raise ValueError(f"label must say what the control sets, not {label!r}")
        self._label = label
        self._values = values
        self._texts = texts
        self._start = position


class Slider(Control):
    """A slider that steps through numbers.

    Parameters
    ----------
    label : str
        Plain text shown beside the slider.
    values : array_like
        The numbers, from left to right. Integers reach the figure as integers.
    start : float, optional
        The slider starts at the value nearest to this; by default, at the first.

    Examples
    --------
    >>> bandwidth = Slider("Bandwidth h", [0.1, 0.2, 0.4, 0.8], start=0.4)
    """

    def __init__(
        self, label: str, values: ArrayLike, start: float | None = None
    ) -> None:
        numbers = np.asarray(values)
        usable = numbers.dtype.kind in "iuf" and numbers.ndim == 1 and numbers.size > 1
        if not usable or not np.isfinite(numbers).all():
            raise ValueError(f"values of {label!r} must be two or more finite numbers")
        position = 0
        if start is not None:
            low, high = numbers.min(), numbers.max()
            slack = 1e-9 * (high - low)  # a computed grid can just miss its own end
            if not low - slack <= start <= high + slack:
                raise ValueError(f"start of {label!r} must lie in [{low:g}, {high:g}]")
            position = int(np.abs(numbers.astype(float) - start).argmin())
        super().__init__(label, numbers.tolist(), _as_text(numbers.tolist()), position)


class Choice(Control):
    """A menu of named options.

    Parameters
    ----------
    label : str
        Plain text shown beside the menu.
    options : iterable or mapping
        The options. The reader sees a mapping's keys and the figure gets its values.
    start : optional
        The option (of a mapping, the key) chosen at first; by default, the first.

    Examples
    --------
    >>> density = Choice("Density", ["M1", "M2"], start="M2")
    >>> scale = Choice("Scale", {"Linear": False, "Logarithmic": True})
    """

    def __init__(
        self, label: str, options: Iterable[Any] | Mapping[Any, Any], start: Any = None
    ) -> None:
        keys = list(options)
        texts = [str(key) for key in keys]
        if isinstance(options, str) or len(keys) < 2 or len(set(texts)) < len(keys):
            raise ValueError(f"options of {label!r} must be two or more distinct names")
        if start is not None and start not in keys:
            raise ValueError(f"start of {label!r} must be one of {keys}")
        values = list(options.values()) if isinstance(options, Mapping) else keys
        position = 0 if start is None else keys.index(start)
        super().__init__(label, values, texts, position)


def _as_text(numbers: list[float]) -> list[str]:
    """Write numbers with the fewest digits, from three, that tell them apart."""
    for digits in range(3, 18):
        texts = [
            f"{number:,.0f}"
            if abs(number) >= 10 ** (digits - 1)
            # Rounding hides the 1e-17 that a computed grid has in place of zero.
            else f"{round(number, digits + 10) + 0.0:.{digits}g}"
            for number in numbers
        ]
        if len(set(texts)) == len(set(numbers)):
            break
    return [text.replace("-", "−", text.startswith("-")) for text in texts]
