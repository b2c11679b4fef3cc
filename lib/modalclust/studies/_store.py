"""Runs too long for every build, kept as small text files.

A stored run is a CSV file whose first line is a comment with the format
version, the seed and the settings. `_runs` declares them.
"""

import json
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

FORMAT = 1
RECHECKED = 10  # a column `first` holds the mean of this many replicates, as a check
RESULTS = Path(__file__).parent / "results"


@dataclass(frozen=True)
class LongRun:
    """A computation made of parts, each of which gives some rows of one table.

    Attributes
    ----------
    name
        The stem of the file.
    seed, settings
        All that determines the result. The settings must be fit for JSON.
    parts
        One argument of ``compute`` for each part, fit for JSON too. An
        interruption loses at most the part in hand.
    compute
        Called as ``compute(part, n_jobs=..., progress=...)``.
    digits
        The significant digits that the file keeps.
    """

    name: str
    seed: int
    settings: Mapping[str, Any]
    parts: Sequence[Any]
    compute: Callable[..., pd.DataFrame]
    digits: int = 6

    @property
    def header(self) -> dict[str, Any]:
        """The first line of the file, as it reads back from JSON."""
        header = {"format": FORMAT, "seed": self.seed, "settings": dict(self.settings)}
        return json.loads(json.dumps({**header, "parts": list(self.parts)}))

    def load(self, folder: Path = RESULTS) -> pd.DataFrame:
        """Read the stored table, and refuse one made with other settings."""
        path = folder / f"{self.name}.csv"
        remedy = f"Run `python -m modalclust.studies {self.name}`."
        if not path.exists():
            raise ValueError(f"{path} does not exist. {remedy}")
        found = _read_header(path)
        stale = [key for key, value in self.header.items() if found.get(key) != value]
        if stale:
            raise ValueError(
                f"{path} differs from the code in its {' and '.join(stale)}. {remedy}"
            )
        return self._read(path)

    def run(
        self, folder: Path | None, *, n_jobs: int = -1, progress: bool = True
    ) -> pd.DataFrame:
        """Compute every part, except those an interrupted run left in `folder`."""
        compute = partial(self.compute, n_jobs=n_jobs, progress=progress)
        if folder is None:
            table = pd.concat(map(compute, self.parts), ignore_index=True)
            table.attrs.update(self.header)
            return table

        unfinished = folder / f"{self.name}.partial"
        unfinished.mkdir(parents=True, exist_ok=True)
        pieces = []
        for number, part in enumerate(self.parts):
            path = unfinished / f"{number}.csv"
            if not path.exists() or _read_header(path) != self.header:
                self._write(compute(part), path)
            pieces.append(self._read(path))
        self._write(pd.concat(pieces), folder / f"{self.name}.csv")
        shutil.rmtree(unfinished)
        return self.load(folder)

    def _read(self, path: Path) -> pd.DataFrame:
        # Only an empty cell is missing: "None" and "NA" may be names.
        table = pd.read_csv(path, skiprows=1, keep_default_na=False, na_values=[""])
        table.attrs.update(self.header)
        return table

    def _write(self, table: pd.DataFrame, path: Path) -> None:
        """Write under another name and rename, so no reader sees half a file."""
        draft = path.with_suffix(".draft")
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(f"# {json.dumps(self.header)}\n")
            digits = f"%.{self.digits}g"
            table.to_csv(file, index=False, float_format=digits, lineterminator="\n")
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)


def _read_header(path: Path) -> dict[str, Any]:
    """The first line of a stored file; empty if it is not one of ours."""
    with path.open(encoding="utf-8", errors="replace") as file:
        line = file.readline()
    try:
        header = json.loads(line.removeprefix("#"))
    except json.JSONDecodeError:
        return {}
    return header if isinstance(header, dict) else {}


def long_runs() -> dict[str, LongRun]:
    """Every run, by name."""
    from modalclust.studies._runs import RUNS  # here, since that module imports this

    return {run.name: run for run in RUNS}


def find_run(name: str) -> LongRun:
    """The run of that name."""
    runs = long_runs()
    if name not in runs:
        raise ValueError(f"There is no run {name!r}. The runs are {', '.join(runs)}.")
    return runs[name]


def stored(name: str) -> pd.DataFrame:
    """Load the result of a long run that ships with the package.

    Parameters
    ----------
    name : str
        One of the names that ``python -m modalclust.studies --list`` prints.

    Returns
    -------
    DataFrame
        Its ``attrs`` hold the ``"seed"`` and the ``"settings"``.

    Examples
    --------
    >>> stored("bivariate").attrs["settings"]["replicates"]
    1000
    """
    return find_run(name).load()


def recompute(
    name: str,
    folder: str | os.PathLike[str] | None = None,
    *,
    n_jobs: int = -1,
    progress: bool = True,
) -> pd.DataFrame:
    """Compute afresh the table that :func:`stored` loads.

    Parameters
    ----------
    name : str
        The run.
    folder : path, optional
        Where to keep the result and, until then, each finished part, so that
        the same call resumes after an interruption. By default nothing is
        written.
    n_jobs : int
        The number of workers; -1 takes every core.
    progress : bool
        Whether to show progress bars.

    Examples
    --------
    >>> table = recompute("bivariate", "long-runs")  # doctest: +SKIP
    """
    where = None if folder is None else Path(folder)
    return find_run(name).run(where, n_jobs=n_jobs, progress=progress)
