"""The numbers and titles that the web book gives to what can be cited.

They are counted from the source, so that notebooks can be made without running the
book. A test holds them against the built pages.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from .pages import Page
from .syntax import DISPLAY_MATH, TARGET, Block, split

HEADING = re.compile(
    rf"(?:{TARGET.pattern}\s*)?^(?P<depth>#+) (?P<title>[^\n]+)", re.MULTILINE
)


@dataclass(frozen=True)
class Label:
    """For example Label("Theorem", "4.1", "The asymptotic distance")."""

    kind: str
    number: str
    title: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.number}".strip()


def collect_labels(pages: list[Page]) -> dict[str, Label]:
    """Map each label, each page's name and each box's source to what it is called."""
    labels: dict[str, Label] = {}
    counts: Counter[tuple[int | None, str]] = Counter()
    for page in pages:
        labels |= _headings(page)
        for key, kind, title in _numbered(page.text):
            counts[page.number, kind] += 1
            prefix = f"{page.number}." if page.number else ""
            labels[key] = Label(kind, f"{prefix}{counts[page.number, kind]}", title)
    return labels


def key_of(block: Block) -> str:
    """Return the name under which a box is found among the labels."""
    return str(block.options.get("label") or block.options.get("name") or block.source)


def _headings(page: Page) -> dict[str, Label]:
    prose = "\n".join(part for part in split(page.text) if isinstance(part, str))
    labels: dict[str, Label] = {}
    position = [page.number or 0]
    for heading in HEADING.finditer(prose):
        depth = len(heading["depth"])
        if depth > 1:
            position = [*position, 0][:depth]
            position[-1] += 1
        number = ".".join(map(str, position)) if page.number else ""
        label = Label("Section", number, heading["title"])
        labels.setdefault(page.name, label)
        if heading["label"]:
            labels[heading["label"]] = label
    return labels


def _numbered(text: str) -> Iterator[tuple[str, str, str]]:
    """Yield the key, kind and title of everything that takes a number, in order."""
    for part in split(text):
        if isinstance(part, str):
            for equation in DISPLAY_MATH.finditer(part):
                if equation["label"]:
                    yield equation["label"], "Equation", ""
        elif part.name == "code-cell":
            if figure := part.options.get("mystnb", {}).get("figure"):
                yield figure.get("name", part.source), "Fig.", figure.get("caption", "")
        elif part.name:
            if kind := _kind(part):
                yield key_of(part), kind, part.argument
            yield from _numbered(part.body)


def _kind(block: Block) -> str | None:
    if "nonumber" in block.options or block.name == "prf:proof":
        return None
    if block.name.startswith("prf:"):
        return block.name.removeprefix("prf:").capitalize()
    kinds = {"exercise": "Exercise", "exercise-start": "Exercise", "figure": "Fig."}
    return kinds.get(block.name)
