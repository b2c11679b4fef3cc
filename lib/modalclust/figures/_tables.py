"""A recomputed table, laid out for reading beside the printed one."""

import pandas as pd


def comparison_table(cells: pd.DataFrame) -> pd.DataFrame:
    """Format rows from `studies.compare_with_paper` as text, a cell to a line.

    A dash stands where the paper prints nothing.
    """

    def text(column: str, digits: int) -> pd.Series:
        return cells[column].map(lambda v: "–" if pd.isna(v) else f"{v:.{digits}f}")

    keys = [key for key in ("n", "bandwidth", "matrix") if key in cells]
    if cells["model"].nunique() > 1:
        keys.insert(0, "model")
    table = cells[keys].assign(
        **{
            "ours ± se": text("mean", 4) + " ± " + text("se", 4),
            "printed": text("printed", 3),
            "agrees": cells["agrees"].map({True: "yes", False: "NO"}).fillna("–"),
            "our sd": text("sd", 3),
            "printed sd": text("printed_sd", 3),
        }
    )
    return table.set_index(keys)
