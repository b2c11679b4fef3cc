"""The paper's printed tables, and whether a recomputed cell agrees with them."""

from pathlib import Path

import numpy as np
import pandas as pd

_PAPER_REPLICATES = 1000
_HALF_LAST_DIGIT = 0.0005


def printed_tables() -> pd.DataFrame:
    """Return the 129 cells of Tables 1-7.

    The columns are `table`, `model`, `n`, `bandwidth`, `mean`, and where the paper
    has them `sd` and `matrix`.

    Examples
    --------
    >>> printed_tables().groupby("table").size().tolist()
    [21, 21, 21, 21, 21, 12, 12]
    """
    files = sorted(Path(__file__).with_name("printed").glob("*.csv"))
    return pd.concat(map(pd.read_csv, files), ignore_index=True)


def compare_with_paper(table: pd.DataFrame, model: str, n: int) -> pd.DataFrame:
    """Set a study's table beside the printed one for a model's name and a size.

    Adds the columns `model`, `n`, `printed`, `printed_sd`, `tolerance` and `agrees`.
    A cell agrees if it is within 0.0005, for the paper's rounding, plus three
    standard errors of the difference. Where the paper prints no sd, ours stands in.
    `agrees` is missing for a cell that the paper does not have.

    Examples
    --------
    >>> ours = pd.DataFrame([dict(bandwidth="EDM", mean=0.14, sd=0.1, se=0.003)])
    >>> compare_with_paper(ours, "M1", 100)[["printed", "agrees"]].values.tolist()
    [[0.144, True]]
    """
    if missing := sorted({"bandwidth", "mean", "sd", "se"} - set(table)):
        raise ValueError(f"table lacks the column(s) {missing} of a study's table")
    keys = ["model", "n", "bandwidth", *(["matrix"] if "matrix" in table else [])]
    printed = printed_tables().rename(columns={"mean": "printed", "sd": "printed_sd"})
    both = table.assign(model=model, n=n).merge(
        printed[[*keys, "printed", "printed_sd"]], on=keys, how="left"
    )
    paper_se = both["printed_sd"].fillna(both["sd"]) / np.sqrt(_PAPER_REPLICATES)
    both["tolerance"] = _HALF_LAST_DIGIT + 3 * np.hypot(both["se"], paper_se)
    agrees = (both["mean"] - both["printed"]).abs() <= both["tolerance"]
    both["agrees"] = agrees.astype("boolean").mask(both["printed"].isna())
    return both[[*keys, *both.columns.drop(keys)]]
