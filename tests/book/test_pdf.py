"""The printed book is whole, and only one edition holds the solutions."""

from pathlib import Path

import pytest
from pypdf import PdfReader

from booktools.binding import bind
from booktools.pages import read_chapters
from booktools.pdf import CUT_OFF, write_pdf

ROOT = Path(__file__).parents[2]


@pytest.mark.long
def test_every_chapter_is_printed(browser, site, tmp_path):
    write_pdf(browser, ROOT, site, tmp_path / "book.pdf", solutions=True)
    pages = PdfReader(tmp_path / "book.pdf").pages
    text = "".join("".join(page.extract_text().split()) for page in pages)
    for chapter in read_chapters(ROOT):
        title = chapter.text.partition("\n# ")[2].partition("\n")[0]
        assert "".join(title.split())[:15] in text
    assert "\\(" not in text, "a formula was printed as LaTeX"
    assert "SolutiontoExercise" in text


def test_the_other_edition_is_the_same_but_for_the_solutions(site):
    full, bare = (bind(ROOT, site, solutions=flag) for flag in (True, False))
    assert "Solution to Exercise" not in bare.text
    for solution in full.select("div.solution"):
        solution.extract()
    pages = [[page.text for page in b.select(".printed-page")] for b in (full, bare)]
    assert pages[0] == pages[1]

    assert "Table 2" in [name.text for name in bare.select(".result-name")]
    assert not bare.select(".explorer")
    assert bare.select(".stills")
    for stills in bare.select(".stills"):
        settings = [line.text for line in stills.select("p")[1:]]
        assert len(set(settings)) == len(stills.select("img")) > 1


def test_a_cut_line_is_noticed(tab):
    line = "<pre style='width: 9em; overflow: auto'>{}</pre>"
    tab.set_content(
        f"<article>{line.format('fits')}{line.format('long' * 20)}</article>"
    )
    assert tab.evaluate(CUT_OFF) == ["long" * 20]
