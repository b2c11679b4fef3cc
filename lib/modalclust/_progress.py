"""One line that says how a long call is getting on, in a terminal or a notebook."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from time import monotonic
from typing import TypeVar

T = TypeVar("T")
DELAY, REFRESH = 2.0, 0.5  # seconds before the line appears, and between redraws


def _is_watched() -> bool:
    """Tell a terminal or a live notebook from a log, where a line cannot be wiped."""
    if os.environ.get("MODALCLUST_STATIC") == "1" or not sys.stderr:
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or getattr(sys.stderr, "isatty", bool)()


class _Line:
    """The stages under way, from the outermost in."""

    def __init__(self) -> None:
        self.stages: list[str] = []
        self.began = monotonic()
        self.due, self.width = self.began + DELAY, 0

    def refresh(self) -> None:
        if (now := monotonic()) >= self.due:
            self.due = now + REFRESH
            self.draw(f"{', '.join(self.stages)} ({now - self.began:.0f} s)")

    def draw(self, text: str) -> None:
        if _is_watched():
            print(f"\r{text:{self.width}}", end="\r", file=sys.stderr, flush=True)
            self.width = len(text)


_current: ContextVar[_Line | None] = ContextVar("progress", default=None)


@contextmanager
def progress(label: str, total: float = 0) -> Iterator[Callable[[float], None]]:
    """Show a stage of work, once the outermost stage has run for two seconds.

    It gives a function to call with each amount of `total` that is done. Stages
    inside one another share a line, which is wiped when the outermost ends.

    Examples
    --------
    >>> with progress("adding", total=3) as advance:
    ...     for _ in range(3):
    ...         advance(1)
    """
    line = _current.get() or _Line()
    token, depth, done = _current.set(line), len(line.stages), 0.0

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        line.stages[depth] = f"{label} {min(done / total, 1):.0%}" if total else label
        line.refresh()

    line.stages.append(label)
    try:
        advance(0)
        yield advance
    finally:
        line.stages.pop()
        _current.reset(token)
        if depth == 0 and line.width:
            line.draw("")


def collect(label: str, items: Iterable[T], total: int) -> list[T]:
    """Return the items as a list, and show progress while they are made."""
    items, found = iter(items), []
    with progress(label, total) as advance:
        while batch := list(islice(items, 20_000)):
            found += batch
            advance(len(batch))
    return found
