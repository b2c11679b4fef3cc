"""Bandwidth selectors side by side, on the same samples."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from modalclust import NormalMixture, bootstrap_criterion, select_bandwidth
from modalclust._checks import Array, count, positive
from modalclust._densities.binned import BinnedSample
from modalclust._densities.mixture import check_model
from modalclust.studies._curve import score
from modalclust.studies._replicates import SEED, replicate_rng, run_replicates
from modalclust.studies._suite import Blend


def selector_distances(
    model: NormalMixture | Blend,
    n: int,
    selectors: Sequence[str] | Callable[[Array], Mapping[str, float]],
    replicates: int = 1000,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    stream: int = 0,
    progress: bool = True,
) -> pd.DataFrame:
    """Simulate the distance in measure: a row a replicate, a column a selector.

    Parameters
    ----------
    model, n
        A density on the line, and a sample size.
    selectors
        Names from `modalclust.SELECTORS`, or your own function that takes a sample
        and returns a dictionary of named bandwidths.
    replicates, seed, stream
        Replicate i is `model.sample(n, replicate_rng(seed, i, stream))`.
    n_jobs, progress
        As in `univariate`.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> selector_distances(MODELS["M5"], 500, ["pi1", "normal"], 20).shape
    (20, 2)
    """
    if not isinstance(model, Blend):
        check_model(model, 1)
    if isinstance(selectors, str):
        selectors = [selectors]
    n, replicates = count(n, "n", 2), count(replicates, "replicates")

    def one(index: int) -> dict[str, float]:
        x = model.sample(n, replicate_rng(seed, index, stream))
        if callable(selectors):
            ordered, chosen = np.sort(x), selectors(x)
        else:
            ordered, chosen = np.sort(x), {s: select_bandwidth(x, s) for s in selectors}
        h = [positive(h, f"the bandwidth {name!r}") for name, h in chosen.items()]
        found = [BinnedSample(ordered, each).valleys() for each in h]
        valleys = np.full((len(h), max(map(len, found), default=0)), np.inf)
        for row, places in zip(valleys, found, strict=True):
            row[: len(places)] = places
        return dict(zip(chosen, score(model, valleys)[0], strict=True))

    return run_replicates(one, replicates, n_jobs, progress)


def paired_ratios(distances: pd.DataFrame, baseline: str = "pi1") -> pd.DataFrame:
    """Compare each column's mean with the baseline's, sample by sample.

    The columns are `selector`, `mean`, `se`, `ratio` and `log_se`, the standard error
    of the ratio's logarithm by the delta method.

    Examples
    --------
    >>> distances = pd.DataFrame({"pi1": [0.2, 0.4], "mine": [0.1, 0.2]})
    >>> paired_ratios(distances).ratio.tolist()
    [1.0, 0.5]
    """
    if baseline not in distances:
        raise ValueError(f"distances has no column {baseline!r} to compare with")
    means = distances.mean()
    if len(distances) < 2 or not (means > 0).all():
        raise ValueError("a ratio needs two or more rows, and means above zero")
    relative = distances / means
    table = pd.DataFrame({"mean": means, "se": distances.sem()})
    table["ratio"] = means / means[baseline]
    table["log_se"] = relative.sub(relative[baseline], axis=0).sem()
    return table.reset_index(names="selector")


def bootstrap_variants(x: Array) -> dict[str, float]:
    """Return the bandwidths of the bootstrap selector with parts of it left out.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> list(bootstrap_variants(MODELS["M1"].sample(100, 0)))[:3]
    ['pi1', 'whole', 'mixtures only']
    """
    found = bootstrap_criterion(x)
    both, weights = found.resampled + found.observed, found.weights
    curves = {
        "whole": found.curve,
        "mixtures only": weights[:-2] @ both[:-2],
        "kernels only": weights[-2:] @ both[-2:],
        "resamples only": weights @ found.resampled,
        "real sample only": weights @ found.observed,
    }
    chosen = {name: found.minimiser(curve) for name, curve in curves.items()}
    return {"pi1": found.plugin, **chosen}
