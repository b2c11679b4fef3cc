"""The univariate chapter still runs after a reader changes its settings."""

from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from booktools.pages import Page

CHAPTER = Page(Path(__file__).parents[1] / "book" / "07-univariate.md", "", 7)
SETTINGS = """
B, SIZES, SEED = 12, [60], 1
MODELS = {
    "M3": mc.MODELS["M3"],
    "symmetric": mc.NormalMixture([0.5, 0.5], [-2, 2], [1, 1]),
    "one mode": mc.NormalMixture([1], [0], [1]),
}
"""


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_other_settings():
    cells = [c.source for c in CHAPTER.notebook().cells if c.cell_type == "code"]
    changed = [SETTINGS if cell.startswith("B = ") else cell for cell in cells]
    assert changed.count(SETTINGS) == 1
    names = {}
    with plt.rc_context():
        for cell in changed[:-1]:  # the last exercise has settings of its own
            exec(cell, names)
            plt.close("all")
    assert list(names["results"]) == [("M3", 60), ("symmetric", 60), ("one mode", 60)]
    assert names["cells"].printed.isna().all()
