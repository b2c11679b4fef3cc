"""A Sphinx extension for the slides, which lifts things from the built book's pages.

{book-figure} fig-ratio                 the figure of that name
{book-output} ch-modes explore(draw_x   the output of that chapter's cell with that code
{book}`Chapter 1 <ch-modes>`            a link to any label
{notes} 3                               the speaker's notes, for a slide of 3 minutes
"""

import html
import re
from functools import cache
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import ReferenceRole, SphinxDirective
from sphinx.util.typing import ExtensionMetadata

LOGGER = logging.getLogger(__name__)


@cache
def _read_pages(site: Path) -> dict[str, str]:
    return {path.name: path.read_text("utf-8") for path in site.glob("book/*.html")}


def _find(env: BuildEnvironment, label: str) -> tuple[str, str]:
    """Return a label's address from the slides, and the HTML of its page."""
    for name, text in _read_pages(Path(env.app.outdir).parent).items():
        if f' id="{label}"' in text:
            return f"../book/{name}#{label}", text
    raise LookupError(f"the book has nothing named {label}")


def _raw(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def _select(fragment: str, selector: str, otherwise: str) -> Tag:
    found = BeautifulSoup(fragment, "html.parser").select_one(selector)
    if found is None:
        raise LookupError(otherwise)
    return found


class Borrowed(SphinxDirective):
    """Slides and pages lie equally deep in the site, so their addresses carry over."""

    def lift(self, page: str) -> tuple[Tag, str]:
        """Return the thing to show, and what the book calls it."""
        raise NotImplementedError

    def run(self) -> list[nodes.Node]:
        try:
            address, page = _find(self.env, self.arguments[0])
            thing, title = self.lift(page)
        except LookupError as problem:
            raise self.error(str(problem)) from None
        link = f'<a class="origin" href="{address}" target="book">{title}</a>'
        return [_raw(f'<div class="borrowed" data-prevent-swipe>{thing}</div>{link}')]


class Figure(Borrowed):
    required_arguments = 1

    def lift(self, page: str) -> tuple[Tag, str]:
        name = self.arguments[0]
        # Parsing whole pages would take seconds.
        start = page.rfind("<", 0, page.index(f' id="{name}"'))
        figure, problem = page[start:].partition("</figure>")[0], f"{name} is no figure"
        number = _select(figure, f"figure#{name} .caption-number", problem)
        return _select(figure, "img", problem), number.text.strip()


class Output(Borrowed):
    required_arguments = 2
    final_argument_whitespace = True

    def lift(self, page: str) -> tuple[Tag, str]:
        chapter, code = self.arguments
        cells = [
            cell
            for cell in page.split('<div class="cell ')[1:]
            if _bare(html.escape(code)) in _bare(cell.partition("</pre>")[0])
        ]
        if len(cells) != 1:
            raise LookupError(f"{len(cells)} cells of {chapter} hold the code {code}")
        output = _select(cells[0], ".cell_output", f"{code} has no output in {chapter}")
        heading = page[page.index(f' id="{chapter}"') :].partition("</h1>")[0]
        number = _select(heading, ".section-number", f"{chapter} is no chapter")
        return output, f"Chapter {number.text.strip('. ')}"


def _bare(markup: str) -> str:
    """Return highlighted code without its tags or its spaces."""
    return html.unescape(re.sub(r"<[^>]*>|\s", "", markup))


class Link(ReferenceRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            address, _ = _find(self.env, self.target)
        except LookupError as problem:
            LOGGER.warning(str(problem), location=self.get_location())
            return [], []
        return [nodes.reference("", self.title, refuri=address, target="book")], []


class Notes(SphinxDirective):
    """The notes begin with the minutes of the lecture that their slide takes up."""

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        if not self.arguments[0].isdecimal():
            raise self.error("notes begin with a whole number of minutes")
        minutes, start = int(self.arguments[0]), self.env.temp_data.get("minutes", 0)
        self.env.temp_data["minutes"] = end = start + minutes
        opening = f'<aside class="notes" data-minutes="{minutes}">'
        clock = f"<p><b>Minutes {start}–{end}</b></p>"
        return [_raw(opening + clock), *self.parse_content_to_nodes(), _raw("</aside>")]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("book-figure", Figure)
    app.add_directive("book-output", Output)
    app.add_directive("notes", Notes)
    app.add_role("book", Link())
    return {}
