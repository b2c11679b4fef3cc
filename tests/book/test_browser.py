"""The web book in Chromium, with every outside request blocked."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from booktools.pages import read_chapters, read_pages
from booktools.pdf import CUT_OFF

ROOT = Path(__file__).parents[2]
FIRST_CHAPTER = read_chapters(ROOT)[0]
WITH_EXPLORERS = [page for page in read_pages(ROOT) if "\nexplore(" in page.text]
PHONE = {"width": 390, "height": 800}

UNFOLD = """document.querySelectorAll(".toggle-hidden").forEach(
    (box) => box.classList.remove("toggle-hidden"))"""
# MathJax shows a command that it does not know in red, and reports no error.
BAD_FORMULAS = """[...document.querySelectorAll("article .math")]
    .filter((math) => !math.querySelector("mjx-container")
        || math.querySelector("mjx-merror, [mathcolor=red]"))
    .map((math) => math.textContent)"""
PROSE = """[...document.querySelectorAll("article p")].map((paragraph) => {
    const copy = paragraph.cloneNode(true);
    copy.querySelectorAll("code, .math, mjx-container").forEach((e) => e.remove());
    return copy.textContent;
})"""
# Whatever passes the window's edge must sit in something that a reader can scroll.
OUT_OF_REACH = """[...document.querySelectorAll(
        "article :is(p, img, table, pre, mjx-math, dt, label)")]
    .filter((element) => {
        for (let e = element; e.tagName !== "ARTICLE"; e = e.parentElement) {
            const fits = e.getBoundingClientRect().right <= innerWidth + 1;
            const scrolls = getComputedStyle(e).overflowX === "auto";
            if (fits && (e === element || scrolls)) return false;
        }
        return true;
    })
    .map((element) => element.outerHTML.slice(0, 150))"""
# The height in pixels of the 10-point text in each figure, which has 120 dots an inch.
TEXT_HEIGHTS = """[...document.querySelectorAll("article .picture img")]
    .filter((image) => image.checkVisibility())
    .map((image) => image.getBoundingClientRect().width / image.naturalWidth)
    .map((scale) => scale * 120 * 10 / 72)"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address(browser, site):
    handler = partial(QuietHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def visit(tab, address, page):
    tab.goto(f"{address}/{page.docname}.html")
    tab.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")


def test_page_loads_whole_and_fits_a_phone(tab, address, book_page):
    visit(tab, address, book_page)
    tab.evaluate(UNFOLD)
    assert tab.evaluate(BAD_FORMULAS) == []
    assert [text for text in tab.evaluate(PROSE) if "$" in text] == []
    assert tab.evaluate("[...document.images].every((image) => image.naturalWidth)")
    assert tab.evaluate(CUT_OFF) == []
    assert tab.evaluate(OUT_OF_REACH) == []
    tab.set_viewport_size(PHONE)
    assert tab.evaluate(OUT_OF_REACH) == []
    assert tab.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert all(height > 9.9 for height in tab.evaluate(TEXT_HEIGHTS))
    assert tab.problems == []


def test_axe_finds_no_fault_in_the_chapter_with_most_tables(tab, address):
    (chapter,) = [page for page in read_chapters(ROOT) if "univariate" in page.name]
    visit(tab, address, chapter)
    tab.evaluate(
        "document.querySelectorAll('article details').forEach(d => d.open = 1)"
    )
    rules = {"label-content-name-mismatch": {"enabled": True}}
    found = Axe().run(tab, options={"rules": rules, "resultTypes": ["violations"]})
    assert found.violations_count == 0, found.generate_report()


@pytest.mark.parametrize("page", WITH_EXPLORERS, ids=lambda page: page.name)
def test_every_control_changes_its_picture_by_keyboard(tab, address, page):
    visit(tab, address, page)
    tab.evaluate(UNFOLD)
    explorers = tab.locator(".explorer").all()
    assert explorers
    for explorer in explorers:
        picture = explorer.locator("img:visible")
        for control in explorer.locator("input, select").all():
            label = control.evaluate("(c) => c.labels[0].firstChild.textContent")
            start = picture.get_attribute("src")
            pictures, descriptions = set(), set()
            for key in ["Home", "End"]:
                control.press(key)
                pictures.add(picture.get_attribute("src"))
                descriptions.add(picture.get_attribute("alt"))
            assert len(pictures | {start}) > 1, label
            assert len(descriptions) == 2
            assert all(f"{label}: " in text for text in descriptions)
    assert tab.problems == []


def test_solution_unfolds_and_notebook_downloads(tab, address):
    visit(tab, address, FIRST_CHAPTER)
    solution = tab.locator("div.solution").first
    text = solution.locator("> :not(.admonition-title)").first
    expect(text).to_be_hidden()
    solution.locator(".toggle-button").first.press("Enter")
    expect(text).to_be_visible()
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Student notebook").click()
    assert download.value.suggested_filename == f"{FIRST_CHAPTER.name}-student.ipynb"


def test_menu_opens_on_a_phone(tab, address):
    tab.set_viewport_size(PHONE)
    visit(tab, address, FIRST_CHAPTER)
    link = tab.get_by_role("link", name="Bibliography", exact=True).first
    expect(link).not_to_be_in_viewport()
    tab.locator(".primary-toggle:visible").click()
    link.click()
    expect(tab.locator("article h1").first).to_contain_text("Bibliography")


def test_front_page_leads_to_a_search_that_finds_chapters(tab, address):
    tab.goto(address)
    tab.wait_for_url("**/welcome.html")
    tab.goto(f"{address}/search.html?q=bandwidth")
    expect(tab.locator("ul.search li").first).to_be_visible()
    assert tab.problems == []
