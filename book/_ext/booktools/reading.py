"""How long a page takes to read, from a count of its main text.

The main text is what a reader meets without unfolding anything, up to the exercises:
prose, boxes and captions, but no code. A formula in a line counts as one word.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .pages import Page
from .syntax import DISPLAY_MATH, TARGET, Block, split

WORDS_A_MINUTE = 180
OPTIONAL = " (optional)"
HEADING = re.compile(r"^(#+) (.*)\n", re.MULTILINE)
STATED = re.compile(
    r"\*\*Reading time\*\* about\s+(\d+)\s+minutes"
    r"(?:,\s+or\s+(\d+)\s+without\s+the\s+optional\s+sections?)?"
)


@dataclass
class Length:
    """Words, and stops of a minute: figures, proofs and displayed formulas."""

    words: int = 0
    stops: int = 0

    @property
    def minutes(self) -> int:
        return round(self.words / WORDS_A_MINUTE + self.stops)


def measure(page: Page, *, optional: bool = True) -> Length:
    """Measure the main text, with or without the optional sections."""
    text = re.sub(r"\A---\n.*?^---\n", "", page.text, flags=re.DOTALL | re.MULTILINE)
    length = Length()
    for headings, part in _under_headings(text):
        skipped = not optional and any(each.endswith(OPTIONAL) for each in headings)
        if not skipped and "Exercises" not in headings:
            _count(part, length)
    return length


def stated_minutes(page: Page) -> list[int]:
    """Return the page's own reading time: in all, and without its optional sections."""
    line = STATED.search(page.text)
    return [int(minutes) for minutes in line.groups() if minutes] if line else []


def _under_headings(text: str) -> Iterator[tuple[list[str], str | Block]]:
    """Yield each stretch of prose and each block, with the headings above it."""
    above: list[str] = []
    for part in split(text):
        if isinstance(part, Block):
            yield above, part
            continue
        opening, *rest = HEADING.split(part)
        yield above, opening
        for marks, title, body in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            above = [*above[: len(marks) - 1], title.strip()]
            yield above, f"{title} {body}"


def _count(part: str | Block, length: Length) -> None:
    if isinstance(part, str):
        prose = re.sub(r"\$[^$]+\$", "x", DISPLAY_MATH.sub("", TARGET.sub("", part)))
        prose = re.sub(r" <[^<>`]+>`", "`", prose)  # a link's target
        length.stops += len(DISPLAY_MATH.findall(part))
        length.words += sum(any(map(str.isalnum, word)) for word in prose.split())
    elif part.name == "code-cell":
        if {"remove-cell", "hide-cell", "hide-output"} & {
            *part.options.get("tags", [])
        }:
            return
        figure = part.options.get("mystnb", {}).get("figure", {})
        length.stops += bool(figure) or "\nexplore(" in f"\n{part.body}"
        _count(figure.get("caption", ""), length)
    elif part.name and "dropdown" not in (part.name + part.options.get("class", "")):
        length.stops += part.name in {"prf:proof", "figure"}
        for inner in split(part.body):
            _count(inner, length)
