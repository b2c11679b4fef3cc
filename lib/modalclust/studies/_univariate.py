"""One column of the paper's Tables 1-5: three oracles and four selectors.

An oracle knows the density, and has one h for every sample: the EDM curve scores it.
A selector takes a new h from each sample. All seven meet the same samples.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from modalclust import NoMinimiserError, aedm_bandwidth, gradient_mise_bandwidth
from modalclust._bandwidths.critical import critical_bandwidth
from modalclust._bandwidths.pilot import MINIMISERS, Pilot
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._checks import Array, count
from modalclust._densities.batch import BinnedRows
from modalclust._densities.kernels import GAUSSIAN
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust.studies import _curve
from modalclust.studies._curve import LARGEST_SAMPLE, EdmCurve, score
from modalclust.studies._replicates import SEED, replicate_rng, run_batches

_RATIO = 1.05  # between neighbouring bandwidths in the search for h_EDM
_STEPS_DOWN, _STEPS_UP, _WIDENINGS = 18, 30, 3


def _replicates(
    model: NormalMixture, n: int, seed: int, h: Array, indices: range
) -> tuple:
    """Draw some samples. Score each at every fixed h, and at its selectors' choices."""
    x = np.array([model.sample(n, replicate_rng(seed, i)) for i in indices])
    grid = _curve.fine_grid(model, n, h)
    counts = [_curve.counts_at(grid, row) for row in x]
    fixed = _curve.curves(model, grid, counts, h, GAUSSIAN)
    x.sort()
    return *fixed, *_selectors(model, x)


def univariate(
    model: NormalMixture,
    n: int,
    replicates: int = 1000,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    progress: bool = True,
) -> "UnivariateStudy":
    """Run the paper's univariate study for one density and one sample size.

    The oracles "EDM", "AEDM" and "MISE1" know the density. The selectors
    "hat_AEDM", "hat_AB1", "hat_AB2" and "hat_PI1" see only the sample. A model
    whose AEDM has no minimiser gets a note in place of that row.

    Parameters
    ----------
    model, n
        A one-dimensional mixture, and a sample size from 2 to 100,000.
    replicates, seed
        Replicate i is `model.sample(n, replicate_rng(seed, i))`.
    n_jobs
        Workers, as in joblib: -1 for every core. The result does not depend on it.
    progress
        Whether a long run shows its progress.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> univariate(MODELS["M5"], 1000, replicates=10).table.bandwidth.tolist()
    ['EDM', 'AEDM', 'MISE1', 'hat_AEDM', 'hat_AB1', 'hat_AB2', 'hat_PI1']
    """
    check_model(model, 1)
    n, replicates = count(n, "n", 2), count(replicates, "replicates", 2)
    if n > LARGEST_SAMPLE:
        raise ValueError(
            f"n is {n:,}, and the limit is {LARGEST_SAMPLE:,}; edm_curve takes any n"
        )
    oracles, notes = {}, []
    try:
        oracles["AEDM"] = aedm_bandwidth(model, n)
    except NoMinimiserError as reason:
        notes.append(f"There is no AEDM row: {reason}.")
    oracles["MISE1"] = gradient_mise_bandwidth(model, n)

    down, up = _STEPS_DOWN, _STEPS_UP
    for _ in range(_WIDENINGS + 1):
        search = oracles["MISE1"] * _RATIO ** np.arange(-down, up + 1)
        search = np.union1d(search, list(oracles.values()))
        work = partial(_replicates, model, n, seed, search)
        batch = 125 if n <= 10_000 else 25  # larger is quicker, until memory fills
        parts = run_batches(work, range(replicates), n_jobs, progress, batch_size=batch)
        columns = list(zip(*parts, strict=True))
        curve = EdmCurve(search, *map(np.concatenate, columns[:3]))
        best = curve.mean.argmin()
        if 0 < best < len(search) - 1:
            break
        down, up = (down + _STEPS_DOWN, up) if best == 0 else (down, up + _STEPS_UP)
    else:
        notes.append("The EDM is least at the edge of the range searched.")
    oracles = {"EDM": search[best], **oracles}
    at_oracles = curve.distances[:, np.searchsorted(search, list(oracles.values()))]

    chosen, scores, pilots = (pd.concat(c, ignore_index=True) for c in columns[3:])
    distances = pd.DataFrame(at_oracles, columns=list(oracles)).join(scores)
    bandwidths = pd.DataFrame(oracles, index=chosen.index).join(chosen)
    table = pd.DataFrame(
        {"mean": distances.mean(), "sd": distances.std(), "se": distances.sem()}
    ).reset_index(names="bandwidth")
    return UnivariateStudy(table, distances, bandwidths, pilots, curve, tuple(notes))


@dataclass(frozen=True, eq=False, repr=False)
class UnivariateStudy:
    """What `univariate` returns.

    Attributes
    ----------
    table
        A row for each `bandwidth`, with the `mean` distance in measure, its `sd`
        over the replicates and the mean's standard error `se`.
    distances, bandwidths
        A row for each replicate and a column for each row of `table`.
    pilots
        For each replicate, the pilot's number of `modes`, and whether its f″ was
        `negative` at a valley.
    curve
        The EDM over the range searched for its minimiser.
    notes
        Why a row is missing, or why to doubt one.
    """

    table: pd.DataFrame
    distances: pd.DataFrame
    bandwidths: pd.DataFrame
    pilots: pd.DataFrame
    curve: EdmCurve
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(index=False), *self.notes])


def _selectors(model: NormalMixture, x: Array) -> tuple[pd.DataFrame, ...]:
    """Return sorted samples' bandwidths, their distances, and facts on the pilots."""
    rows = BinnedRows(x)
    plugins = np.transpose([two_stage_plugin(x, r, rows.sample_mean) for r in range(4)])
    valleys = {"hat_PI1": rows.valleys(plugins[:, 1])}
    locations = [row[np.isfinite(row)] for row in valleys["hat_PI1"]]
    pilots = list(map(Pilot, x, plugins, locations))
    if lone := [i for i, row in enumerate(locations) if len(row) == 0]:
        critical = critical_bandwidth(x[lone], BinnedRows(x[lone]).valleys)
        for i, h in zip(lone, critical, strict=True):
            pilots[i].critical = h
    chosen = {
        f"hat_{name.upper()}": np.array([pilot.select(name)[0] for pilot in pilots])
        for name in MINIMISERS
    }
    valleys |= {name: rows.valleys(h) for name, h in chosen.items()}
    chosen["hat_PI1"] = plugins[:, 1]
    scores = {name: score(model, valleys[name])[0] for name in chosen}
    facts = {
        "modes": [len(pilot.valleys) + 1 for pilot in pilots],
        "negative": [(pilot.valleys.second < 0).any() for pilot in pilots],
    }
    return pd.DataFrame(chosen), pd.DataFrame(scores), pd.DataFrame(facts)
