"""Three real data sets. README.md in this folder credits them."""

from pathlib import Path

import pandas as pd

__all__ = ["load", "path"]

_NAMES = ("faithful", "galaxies", "penguins")


def path(name: str) -> Path:
    """Return the CSV file of "faithful", "galaxies" or "penguins"."""
    if name not in _NAMES:
        raise ValueError(f"name must be one of {_NAMES}, not {name!r}")
    return Path(__file__).with_name(f"{name}.csv")


def load(name: str) -> pd.DataFrame:
    """Return "faithful", "galaxies" or "penguins", with every row and column.

    Examples
    --------
    >>> load("faithful").shape
    (272, 2)
    """
    return pd.read_csv(path(name))
