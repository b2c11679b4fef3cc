"""What each stored run computes, in the order of the chapters. `RUNS` lists them.

Each function takes one part of a run. Its `options` are the run's seed and settings,
with `n_jobs` and `progress`.
"""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from modalclust import MODELS, NormalMixture, rice_bandwidth, select_bandwidth, studies
from modalclust._bandwidths.em import SIZES, fit_mixtures
from modalclust._checks import Array, IntArray
from modalclust._densities.binned import linear_bins
from modalclust._distance.grid import overlap
from modalclust._distance.matching import distance_from_overlap
from modalclust._rows import group_ends
from modalclust.multivariate import Grid, GridShift, aedm
from modalclust.studies._curve import score
from modalclust.studies._replicates import SEED, replicate_rng, run_replicates
from modalclust.studies._store import RECHECKED, LongRun
from modalclust.studies._suite import EVALUATION_SEED, MIXTURES_SEED, SECOND_SUITE

_NAMES, _SIZES = ("M1", "M2", "M3", "M4", "M5"), (100, 1000, 10000)
_HALF_DIGIT, _RANDOM_DRAWS = 0.005, 4
# Chosen with the printed results in view. They are not recovered parameters.
_ILLUSTRATIONS = {
    "M2": ([-0.9339, 0.9339, 0.0], [0.2180, 0.2180, 0.03785]),
    "M3": ([-0.74, 0.37, 1.47], [0.136, 0.545, 0.136]),
    "M5": ([0.0, 1.28, 2.56], [0.135, 0.135, 0.106]),
}


def _univariate(part: tuple[str, int], **options: Any) -> pd.DataFrame:
    """One column of Tables 1-5."""
    name, n = part
    study = studies.univariate(MODELS[name], n, **options)
    one_mode, negative = (study.pilots.modes == 1).mean(), study.pilots.negative.mean()
    return study.table.assign(model=name, n=n, one_mode=one_mode, negative=negative)


def _variants(name: str) -> list[dict]:
    """List the means and variances to try. The weights are taken as exact."""
    means, variances = MODELS[name].means, MODELS[name].variances
    tried: dict[str, Any] = {
        "narrow": (means, variances - _HALF_DIGIT),
        "wide": (means, variances + _HALF_DIGIT),
    }
    rng = np.random.default_rng(SEED)
    for draw in range(1, _RANDOM_DRAWS + 1):
        errors = rng.uniform(-_HALF_DIGIT, _HALF_DIGIT, (2, len(means)))
        tried[f"random {draw}"] = (means + errors[0], variances + errors[1])
    if name in _ILLUSTRATIONS:
        tried["illustration"] = _ILLUSTRATIONS[name]
    listed = {key: np.round(both, 5).tolist() for key, both in tried.items()}
    return [
        {"model": name, "variant": variant, "means": means, "variances": variances}
        for variant, (means, variances) in listed.items()
    ]


def _rounding(part: dict, sizes: tuple[int, ...], **options: Any) -> pd.DataFrame:
    """One of Tables 1-5, for a mixture that rounds to the printed parameters."""
    name, variant = part["model"], part["variant"]
    model = NormalMixture(MODELS[name].weights, part["means"], part["variances"])
    tables = {
        (name, variant, n): studies.univariate(model, n, **options).table for n in sizes
    }
    keys = ["model", "variant", "n"]
    return pd.concat(tables, names=keys).reset_index(keys)


def _bivariate(part: tuple[str, int], **options: Any) -> pd.DataFrame:
    """Half of one of Tables 6-7, with its matrices."""
    name, n = part
    study = studies.bivariate(MODELS[name], n, **options)
    matrices, fresh = np.array(list(study.matrices.values())), study.fresh_distances
    # Each class against the scalar one, sample by sample.
    gains = fresh[[(rule, "scalar") for rule, _ in study.matrices]].to_numpy() - fresh
    return study.table.assign(
        model=name,
        n=n,
        H11=matrices[:, 0, 0],
        H12=matrices[:, 0, 1],
        H22=matrices[:, 1, 1],
        gain_se=gains.sem().to_numpy(),
        first=study.distances[:RECHECKED].mean().to_numpy(),
        notes=" ".join(study.notes),
    )


def _surface(part: tuple[str, int], widths: list, **options: Any) -> pd.DataFrame:
    """The EDM over diagonal matrices."""
    name, n = part
    table = pd.DataFrame(product(widths, widths), columns=["h1", "h2"])
    matrices = [np.diag(pair**2) for pair in table.to_numpy()]
    distances = studies.matrix_distances(MODELS[name], n, matrices, **options)
    first = distances[:RECHECKED].mean(0)
    return table.assign(model=name, n=n, mean=distances.mean(0), first=first)


# The most steps, the shortest step, and the radius within which ends are merged.
_STOPPING = {
    "stop after 10 steps": (10, 0.0, 0.02),
    "stop after 25 steps": (25, 0.0, 0.02),
    "stop after 50 steps": (50, 0.0, 0.02),
    "stop at steps of 0.001": (400, 1e-3, 0.02),
    "stop at steps of 0.01": (400, 1e-2, 0.02),
    "merge ends within 0.5": (400, 1e-3, 0.5),
}


def _conventions(
    part: tuple, replicates: int, seed: int, **options: Any
) -> pd.DataFrame:
    """A cell of Tables 6-7, changing one thing at a time that the paper leaves open."""
    name, n, rule = part
    table = studies.stored("bivariate").set_index(["model", "n", "bandwidth", "matrix"])
    model, H = MODELS[name], table["H11"][name, n, rule, "scalar"] * np.eye(2)
    grid = Grid(model)
    shift, truth = GridShift(grid, H), model.predict(grid.points)
    fixed = model.predict(model._landscape.shift(grid.points, 300))
    weighty = grid.masses > 1e-7

    def on(cells: np.ndarray, labels: IntArray) -> float:
        table = overlap(truth[cells], labels, grid.masses[cells])
        return distance_from_overlap(table / table.sum())

    def one(index: int) -> dict[str, float]:
        x = model.sample(n, replicate_rng(seed, index))
        labels = shift.labels(x)
        row = {"truth by fixed point": grid.distance(fixed, labels)}
        for stride in (2, 4):
            kept = np.arange(grid.size) % stride == 0
            cells = np.outer(kept, kept).ravel()
            row[f"grid of {kept.sum()} × {kept.sum()}"] = on(cells, labels[cells])
        for variant, (steps, tolerance, radius) in _STOPPING.items():
            ends = shift.ends(x, steps, tolerance)[weighty]
            row[variant] = on(weighty, group_ends(ends, radius)[1])
        return row

    grids = {
        "the book's method": grid,
        "grid of 161 × 161": Grid(model, 161),
        "grid a third wider": Grid(model, 107, 6.5),
    }
    simulate = partial(studies.matrix_distances, model, n, [H], replicates, seed)
    columns = {key: simulate(grid=each, **options)[:, 0] for key, each in grids.items()}
    distances = pd.DataFrame(columns).join(run_replicates(one, replicates, **options))
    changes = distances.sub(distances.iloc[:, 0], axis=0)
    table = _summary(distances, "variant")
    table["change"], table["se"] = changes.mean().to_numpy(), changes.sem().to_numpy()
    return table.assign(model=name, n=n, bandwidth=rule)


_DENSITIES: dict = {name: MODELS[name] for name in _NAMES} | dict(SECOND_SUITE)
# Each setting draws from a stream of its own, so that their errors are independent.
_STREAMS = [
    {"model": name, "n": n, "stream": stream}
    for stream, (name, n) in enumerate(product(_DENSITIES, _SIZES))
]
_MULTIMODAL = _STREAMS[:33]  # the one-mode densities come last
_RUNGS = np.arange(-10, 11)  # 9% apart; rung 0 is the formula's choice


def _rice(part: dict, **options: Any) -> pd.DataFrame:
    """The EDM round the minimiser of Rice's approximation."""
    model, n = _DENSITIES[part["model"]], part["n"]
    h = [float(f"{each:.4g}") for each in rice_bandwidth(model, n) * 2 ** (_RUNGS / 8)]
    ladder = dict(zip(map(str, _RUNGS), h, strict=True))
    distances = studies.selector_distances(model, n, lambda _: ladder, **options)
    return _summary(distances, "rung").assign(**part, rung=_RUNGS, h=h)


def _mixtures(part: dict, seed: int, **options: Any) -> pd.DataFrame:
    """The EDM at that minimiser and the least near it, on a random mixture."""
    model, n = studies.random_mixture(part["mixture"]), part["n"]
    h = float(f"{rice_bandwidth(model, n):.4g}")
    ladder = h * 2 ** (np.array([0, -3, -2, -1, 1, 2, 3]) / 5)
    curve = studies.edm_curve(model, n, ladder, seed=seed + part["mixture"], **options)
    found = {"h": h, "mean": curve.mean[0], "se": curve.se[0]}
    first = curve.distances[:RECHECKED, 0].mean()
    return pd.DataFrame([part | found | {"least": curve.mean.min(), "first": first}])


def _race(selectors: Any, part: dict, **options: Any) -> pd.DataFrame:
    """Some selectors, each against the plug-in."""
    model, n, stream = _DENSITIES[part["model"]], part["n"], part["stream"]
    distances = studies.selector_distances(
        model, n, selectors, stream=stream, **options
    )
    if selectors is _widened:
        rngs = (replicate_rng(options["seed"], i, stream) for i in distances.index)
        valleys = (_fitted_valleys(model.sample(n, rng)) for rng in rngs)
        distances["mixture"] = [score(model, v[None])[0].item() for v in valleys]
    table = _summary(distances, "selector").assign(**part)
    # With one mode a mean can be 0, and a ratio says little.
    return (
        studies.paired_ratios(distances).merge(table) if part in _MULTIMODAL else table
    )


def _widened(x: Array) -> dict[str, float]:
    return {"pi1": (h := select_bandwidth(x, "pi1")), "1.2 pi1": 1.2 * h}


def _fitted_valleys(x: Array) -> Array:
    """Return the valleys of the mixture of up to six normals with the least BIC."""
    h = select_bandwidth(x, "pi1")
    z = (x - x.min()) / h
    nodes, fine = np.arange(0, z.max() + 1, 1 / 3), np.arange(0, z.max(), 1 / 50)
    fits, densities = fit_mixtures(nodes, linear_bins(3 * z, len(nodes)), fine)
    slope = np.diff(densities[((3 * SIZES - 1) * np.log(len(x)) - 2 * fits).argmin()])
    return x.min() + h * fine[1:-1][(slope[:-1] < 0) & (slope[1:] >= 0)]


_PAIR = NormalMixture([0.5, 0.5], [[-1.6, 0], [1.6, 0]], [np.eye(2)] * 2)
# Five bandwidths for each n, round a middle one. It shrinks at a rate between 1/8 and
# 1/7, so as to favour neither.
_TRACED = [
    {"model": name, "n": 10**power, "h": float(f"{h:.3g}")}
    for name, middle in {"M6": 0.15, "M7": 0.19, "pair": 0.3}.items()
    for power in range(4, 9)
    for h in middle * 10 ** ((4 - power) / 7.5) * 2 ** (0.4 * np.arange(-2, 3))
]


def _plane(part: dict, **options: Any) -> pd.DataFrame:
    """The AEDM in the plane against simulation."""
    setting = MODELS.get(part["model"], _PAIR), part["n"], part["h"]
    traced = studies.traced_distances(*setting, **options)
    means = traced[["right", "islands"]].mean()
    table = _summary(traced[["distance"]]).drop(columns="index")
    return table.assign(**part, aedm=aedm(*setting), **means)


def _summary(distances: pd.DataFrame, key: str = "index") -> pd.DataFrame:
    """Return a row for each column of distances, which is named under `key`."""
    table = pd.DataFrame({"mean": distances.mean(), "se": distances.sem()})
    return table.assign(first=distances[:RECHECKED].mean()).reset_index(names=key)


def _run(
    name: str, compute: Any, parts: list, replicates: int, seed: int = SEED, **more: Any
) -> LongRun:
    """Declare a run, so that `compute` is given just what the file's header records."""
    settings = {**more, "replicates": replicates}
    return LongRun(name, seed, settings, parts, partial(compute, seed=seed, **settings))


_VARIANTS = [part for name in _NAMES for part in _variants(name)]
_HALVES = list(product(["M6", "M7"], [100, 1000]))
_WIDTHS = (0.2 * 2 ** (np.arange(11) / 4)).round(3).tolist()
_CELLS = [(*half, rule) for half in _HALVES for rule in ("EDM", "MISE1")]
_NAMED = [{"model": each["model"], "n": each["n"]} for each in _MULTIMODAL]
_RANDOM = [{"mixture": i, "n": n} for i, n in product(range(120), [1000, 10**4, 10**6])]
_bootstrap = partial(_race, ["pi1", "bootstrap"])
_ablation = partial(_race, studies.bootstrap_variants)
RUNS = [
    _run("univariate", _univariate, list(product(_NAMES, _SIZES)), 1000),
    _run("rounding", _rounding, _VARIANTS, 1000, sizes=_SIZES),
    # Other runs and Chapter 8 start from its matrices, so they keep more digits.
    replace(_run("bivariate", _bivariate, _HALVES, 1000), digits=9),
    _run("surface", _surface, _HALVES, 200, widths=_WIDTHS),
    _run("conventions", _conventions, _CELLS, 400),
    _run("rice", _rice, _NAMED, 1000),
    _run("mixtures", _mixtures, _RANDOM, 2000, MIXTURES_SEED),
    _run("bootstrap", _bootstrap, _STREAMS, 1000, EVALUATION_SEED),
    _run("ablation", _ablation, _MULTIMODAL, 200, EVALUATION_SEED),
    _run("baselines", partial(_race, _widened), _STREAMS, 200, EVALUATION_SEED),
    _run("plane", _plane, _TRACED, 200),
]
