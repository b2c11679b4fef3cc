"""Bind the built web pages into one HTML document, with a cover and contents."""

import html
import math
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from .pages import Page, read_config, read_pages

# Paper has no use for folded code or for a download.
LEFT_OUT = "script, details.hide, .downloads, .headerlink, .toctree-wrapper"
STILLS = "On the web page, this figure has controls. Here are some of its settings."


def bind(root: Path, site: Path, *, solutions: bool) -> BeautifulSoup:
    """Return the document. Its addresses hold for a file beside the web pages."""
    pages = read_pages(root)
    documents = [_parse((site / f"{p.docname}.html").read_text("utf-8")) for p in pages]
    articles = {
        page.name: _article(page, document, solutions)
        for page, document in zip(pages, documents, strict=True)
    }
    _join_links(articles)

    config = read_config(root)
    edition = "with solutions" if solutions else "without solutions"
    book = _parse(
        f'<!DOCTYPE html><html lang="en" data-theme="light"><head>'
        f'<meta charset="utf-8"><title>{config["title"]}, {edition}</title>'
        f"{_styles_and_scripts(documents)}</head><body>"
        '<main class="bd-main"><div class="bd-content">'
        '<div class="bd-article-container"><article class="bd-article">'
        f'<div class="cover"><p class="title">{config["title"]}</p>'
        f"<p>The edition {edition}</p>"
        f"<footer>{config['html']['extra_footer']}</footer></div>"
        f"{_contents(list(articles.values()))}</article></div></div></main></body></html>"
    )
    book.select("article")[0].extend(articles.values())
    return book


def _parse(text: str) -> BeautifulSoup:
    return BeautifulSoup(text, "html.parser")


def _styles_and_scripts(documents: list[BeautifulSoup]) -> str:
    """Gather every style sheet, and the scripts that set and fit the formulas."""
    wanted = (
        'head link[rel=stylesheet], script:-soup-contains("window.MathJax"), '
        'script[src*="mathjax"], script[src*="book.js"]'
    )
    tags = [str(tag) for document in documents for tag in document.select(wanted)]
    return "".join(dict.fromkeys(tags))


def _article(page: Page, document: BeautifulSoup, solutions: bool) -> Tag:
    article = document.select("article.bd-article")[0]
    for explorer in article.select(".explorer"):
        explorer.replace_with(_stills(explorer))
    for fold in article.select("details.hide:has(.cell_output)"):
        fold.replace_with(_name_of(fold), *fold.select(".cell_output"))
    for fold in article.select("details.sd-dropdown"):
        fold["open"] = ""
    for unwanted in article.select(LEFT_OUT + ("" if solutions else ", div.solution")):
        unwanted.extract()
    article.name = "div"
    article.attrs = {"class": "printed-page", "id": page.name}
    return article


def _name_of(fold: Tag) -> Tag:
    """A folded result is printed, under what its button says: "Show Table 2"."""
    name = fold.select("summary .collapsed")[0].text.removeprefix("Show ")
    return _parse(f'<p class="result-name">{html.escape(name)}</p>')


def _stills(explorer: Tag) -> Tag:
    """Show the first, middle and last setting of an explorer's longest control."""
    frames = explorer.select(".explorer-frames img")
    controls = explorer.select("input, select")
    sizes = [len(c.select("option")) or int(str(c["max"])) + 1 for c in controls]
    start = [frame.has_attr("hidden") for frame in frames].index(False)
    longest = sizes.index(max(sizes))
    size, stride = sizes[longest], math.prod(sizes[longest + 1 :])
    first = start - start // stride % size * stride
    first_label = explorer.select("label > span")[0].text
    stills = f"<p><em>{STILLS}</em></p>"
    for position in sorted({0, size // 2, size - 1}):
        frame = frames[first + position * stride]
        alt = str(frame["alt"])  # it ends in the settings
        settings = html.escape(alt[alt.rindex(f"{first_label}: ") :])
        frame.attrs = {"src": frame["src"], "alt": alt}
        stills += f"<p>{settings}</p>{frame}"
    return _parse(f'<div class="stills">{stills}</div>')


def _join_links(articles: dict[str, Tag]) -> None:
    """Point each link between pages at a place in this document, or else drop it."""
    places = {
        (name, str(tag["id"])): tag
        for name, article in articles.items()
        for tag in article.select("[id]")
    } | {(name, ""): article for name, article in articles.items()}
    for name, article in articles.items():
        for link in article.select("a[href]"):
            address = urlsplit(str(link["href"]))
            if address.scheme:
                continue
            page = address.path.removesuffix(".html") or name
            fragment = unquote(address.fragment)
            if target := places.get((page, fragment)):
                target["id"] = f"{page}--{fragment}"  # two pages may use one name
                link["href"] = f"#{target['id']}"
            else:
                link.unwrap()


def _contents(articles: list[Tag]) -> str:
    """List the pages and their sections. Only printing can tell the page numbers."""
    headings = [heading for each in articles for heading in each.select("h1, h2")]
    lines = ""
    for position, heading in enumerate(headings):
        heading["id"] = f"heading-{position}"
        lines += (
            f'<a class="to-{heading.name}" href="#{heading["id"]}">'
            f"<span>{heading.decode_contents()}</span>"
            '<span class="page-number">000</span></a>'
        )
    return f'<nav class="printed-page book-contents"><h1>Contents</h1>{lines}</nav>'
