"""The lecture's slides: their source, their build, and how they look in Chromium."""

import re
import shutil
from pathlib import Path

import pytest

import modalclust as mc
from booktools import slides
from booktools.exercises import without_solutions
from booktools.pages import read_pages
from booktools.syntax import Block, split

ROOT = Path(__file__).parents[2]
LECTURE = (ROOT / slides.SOURCE / "lecture.md").read_text("utf-8")
BLOCKS = [part for part in split(LECTURE) if isinstance(part, Block)]
SLIDES = len(re.findall(r"^#{1,3} ", LECTURE, re.MULTILINE))

FAULTS = """() => {
    const slide = Reveal.getCurrentSlide(), faults = [];
    const shown = (selector) => [...slide.querySelectorAll(selector)]
        .filter((each) => each.checkVisibility());
    for (const each of shown("h1, h2, h3, p, pre, img, table, mjx-math, iframe")) {
        const { left, top, right, bottom } = each.getBoundingClientRect();
        if (left < 0 || top < 0 || right > 1280 || bottom > 690)
            faults.push(`off the slide: ${each.outerHTML.slice(0, 80)}`);
    }
    for (const each of shown("pre, .borrowed"))
        if (each.scrollWidth > each.clientWidth
            || each.scrollHeight > each.clientHeight)
            faults.push(`overflows: ${each.textContent.slice(0, 80)}`);
    for (const image of shown("img"))
        if (!image.naturalWidth || !image.alt || image.clientHeight < 300)
            faults.push(`missing, undescribed or small: ${image.alt}`);
    for (const math of shown(".math"))
        if (!math.querySelector("mjx-math")
            || math.querySelector("mjx-merror, [mathcolor=red]"))
            faults.push(`bad formula: ${math.textContent}`);
    return faults;
}"""
GO_TO = """(element) => {
    const { h, v } = Reveal.getIndices(element.closest("section"));
    Reveal.slide(h, v);
}"""
NUMBER = "Reveal.getSlidePastCount()"


def arguments(directive):
    return [block.argument for block in BLOCKS if block.name == directive]


def test_what_the_slides_borrow_is_in_the_book_and_in_no_solution():
    """This needs no build, so it is the quick check after editing a chapter."""
    pages = [without_solutions(page.text) for page in read_pages(ROOT)]

    def page_of(label):
        pattern = rf"^(\({label}\)=| *:?(name|label): {label})$"
        found = [text for text in pages if re.search(pattern, text, re.MULTILINE)]
        assert found, f"The slides need {label}."
        return found[0]

    for label in arguments("book-figure") + re.findall(r"<([\w-]+)>`", LECTURE):
        page_of(label)
    for chapter, code in (each.split(maxsplit=1) for each in arguments("book-output")):
        cells = [part for part in split(page_of(chapter)) if isinstance(part, Block)]
        holding = [code.replace(" ", "") in re.sub(r"\s", "", c.body) for c in cells]
        assert sum(holding) == 1, f"The slides need one cell of {chapter} with {code}."


def test_every_slide_has_notes_and_they_add_up_to_ninety_minutes():
    minutes = [int(each) for each in arguments("notes")]
    assert (len(minutes), sum(minutes)) == (SLIDES, 90)


def test_the_code_on_the_slides_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(mc.datasets.path("faithful"), "class.csv")
    exec("\n".join(block.body for block in BLOCKS if not block.name), {})
    assert "cluster" in capsys.readouterr().out


def test_build_names_each_thing_that_the_book_has_lost(tmp_path):
    with pytest.raises(slides.SlidesFailed) as failure:
        slides.write(ROOT / slides.SOURCE, tmp_path, tmp_path / "doctrees")
    for label in arguments("book-figure"):
        assert re.search(rf"lecture.md:\d+: .* named {label}\b", str(failure.value))


@pytest.fixture
def deck(tab, site):
    """The slides on a projector, opened from the disk with no network."""
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.goto((site / "slides" / "lecture.html").as_uri())
    tab.wait_for_function("Reveal.isReady()")
    tab.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
    yield tab
    assert tab.problems == []


def test_a_clicker_visits_every_slide_and_each_one_fits(deck):
    for number in range(SLIDES):
        assert deck.evaluate(NUMBER) == number
        assert deck.evaluate(FAULTS) == [], f"slide {number + 1}"
        deck.keyboard.press("PageDown")
    assert deck.evaluate("Reveal.isLastSlide()")


def test_arrow_keys_move_a_slider_and_the_clicker_leaves_it(deck):
    sliders = deck.locator(".explorer input").all()
    assert sliders
    for slider in sliders:
        slider.evaluate(GO_TO)
        number = deck.evaluate(NUMBER)
        picture = deck.locator(".present > .borrowed img:visible")
        slider.press("Home")
        first = picture.get_attribute("alt")
        slider.press("ArrowRight")
        assert picture.get_attribute("alt") != first
        assert deck.evaluate(NUMBER) == number
        slider.press("PageDown")
        assert deck.evaluate(NUMBER) == number + 1


def test_the_playground_draws_samples_and_the_clicker_leaves_it(deck):
    deck.locator("iframe").evaluate(GO_TO)
    number, frame = deck.evaluate(NUMBER), deck.frame_locator("iframe")
    button = frame.get_by_role("button", name="New sample")
    button.click()
    assert "2 samples" in frame.locator("[data-part=verdict]").inner_text()
    assert button.evaluate("document.body.scrollHeight <= innerHeight")
    button.press("PageDown")
    deck.wait_for_function(f"{NUMBER} === {number + 1}")


def test_the_speaker_gets_notes_and_a_clock(deck):
    with deck.expect_popup() as opened:
        deck.keyboard.press("s")
    opened.value.get_by_text("Minutes 0–1").wait_for()
    opened.value.locator(".pacing").wait_for()
    opened.value.close()
