"""A recomputed table, laid out for reading beside the printed one."""

from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:  # importing it fails unless jinja2 is new enough for pandas
    from pandas.io.formats.style import Styler

# Plain text, because not every notebook typesets formulas inside a table.
_NAMES = {
    "EDM": "h EDM",
    "AEDM": "h AEDM",
    "MISE1": "h MISE,1",
    "hat_AEDM": "ĥ AEDM",
    "hat_AB1": "ĥ AB1",
    "hat_AB2": "ĥ AB2",
    "hat_PI1": "ĥ PI,1",
}


def comparison_table(cells: pd.DataFrame) -> pd.DataFrame:
    """Format rows from `studies.compare_with_paper` as text, a cell to a line.

    A dash stands where the paper prints nothing.
    """

    def text(column: str, digits: int) -> pd.Series:
        return cells[column].map(lambda v: "–" if pd.isna(v) else f"{v:.{digits}f}")

    keys = [key for key in ("n", "bandwidth", "matrix") if key in cells]
    if cells["model"].nunique() > 1:
        keys.insert(0, "model")
    names = cells["bandwidth"].replace(_NAMES)
    columns = {
        "bandwidth": names.str.replace("h", "H") if "matrix" in cells else names,
        "ours ± se": text("mean", 4) + " ± " + text("se", 4),
        "printed": text("printed", 3),
        "agrees": cells["agrees"].map({True: "yes", False: "NO"}).fillna("–"),
    }
    if "fresh_mean" in cells:
        columns["fresh ± se"] = text("fresh_mean", 4) + " ± " + text("fresh_se", 4)
    else:
        columns |= {"our sd": text("sd", 3), "printed sd": text("printed_sd", 3)}
    return cells[keys].assign(**columns).set_index(keys)


def marked_table(cells: pd.DataFrame) -> "Styler":
    """Show a `comparison_table` with its bandwidths in words and its misses marked."""

    def in_words(name: object) -> object:
        kinds = {"h": "oracle", "H": "oracle", "ĥ": "selector"}
        letter, _, rule = str(name).partition(" ")
        return f"{kinds[letter]}: {rule}" if letter in kinds else name

    def look(row: pd.Series) -> list[str]:
        marked = "background-color: rgba(213, 94, 0, 0.25); font-weight: bold"
        return [marked * (row["agrees"] == "✗ miss")] * len(row)

    table = comparison_table(cells).rename(index=in_words).replace({"NO": "✗ miss"})
    return table.style.apply(look, axis=1).set_uuid("-".join(cells["model"].unique()))
