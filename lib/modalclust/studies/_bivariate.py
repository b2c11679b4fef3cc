"""Half of one of the paper's Tables 6-7: two oracles in three classes of matrix."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from modalclust._basins.grid_shift import resolves
from modalclust._checks import Array, count
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust.multivariate import Grid, GridShift, mise_matrix
from modalclust.studies._replicates import SEED, replicate_rng, run_batches
from modalclust.studies._search import MatrixSearch

_STEPS = {"scalar": (2, 1), "diagonal": (2, 1), "full": (4, 2, 1)}


@dataclass(frozen=True, eq=False, repr=False)
class BivariateStudy:
    """What `bivariate` returns.

    Attributes
    ----------
    table
        A row for each `bandwidth` and class of `matrix`. `mean`, `sd` and `se`
        describe the distances on the samples that the search used, and
        `fresh_mean` and `fresh_se` those on as many new ones.
    matrices
        The matrix H of each row, under the key (bandwidth, matrix).
    distances, fresh_distances
        A row for each replicate, and a column under each of those keys.
    notes
        Why to doubt a row.
    """

    table: pd.DataFrame
    matrices: dict[tuple[str, str], Array]
    distances: pd.DataFrame
    fresh_distances: pd.DataFrame
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(index=False), *self.notes])


def bivariate(
    model: NormalMixture,
    n: int,
    replicates: int = 1000,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    grid: Grid | None = None,
    progress: bool = True,
) -> BivariateStudy:
    """Run the paper's bivariate study for one density and one sample size.

    "EDM" is the matrix that a local search finds best on the simulated samples,
    and "MISE1" the one that minimises the exact MISE of the gradient. Each is
    found among "scalar", "diagonal" and "full" matrices. The arguments are those
    of `matrix_distances`. A thousand replicates take a few minutes.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> bivariate(MODELS["M7"], 200, replicates=3).table.matrix.tolist()
    ['scalar', 'diagonal', 'full', 'scalar', 'diagonal', 'full']
    """
    check_model(model, 2)
    n, replicates = count(n, "n"), count(replicates, "replicates", 2)
    grid = grid or Grid(model)
    simulate = _simulator(model, n, grid, seed, n_jobs, progress)
    gradient = {("MISE1", name): mise_matrix(model, n, name) for name in _STEPS}
    # First, so that a grid too coarse for these is refused before the long search.
    rest = simulate(list(gradient.values()), range(replicates))

    h = np.sqrt(gradient["MISE1", "scalar"][0, 0])
    search = MatrixSearch(h, simulate, replicates, partial(resolves, grid))
    point, points, matrices, notes = search.scan(), [], {}, []
    for free, name in enumerate(_STEPS, start=1):
        point = search.descend(point, free, _STEPS[name])
        points.append(point)
        matrices["EDM", name] = search.matrix(point)
        if search.is_hemmed_in(point, free):
            notes.append(
                f"The best {name} matrix is as narrow as the grid allows; "
                "a finer grid might find a better one."
            )
    matrices |= gradient

    columns = pd.MultiIndex.from_tuples(matrices, names=["bandwidth", "matrix"])
    reused = [search.distances[point] for point in points]
    same = pd.DataFrame(np.column_stack([*reused, rest]), columns=columns)
    new = simulate(list(matrices.values()), range(replicates), stream=1)
    fresh = pd.DataFrame(new, columns=columns)
    summary = {"mean": same.mean(), "sd": same.std(), "se": same.sem()}
    summary |= {"fresh_mean": fresh.mean(), "fresh_se": fresh.sem()}
    table = pd.DataFrame(summary).reset_index()
    return BivariateStudy(table, matrices, same, fresh, tuple(notes))


def matrix_distances(
    model: NormalMixture,
    n: int,
    matrices: Sequence[ArrayLike],
    replicates: int = 1000,
    seed: int = SEED,
    n_jobs: int | None = None,
    *,
    grid: Grid | None = None,
    fresh: bool = False,
    progress: bool = True,
) -> Array:
    """Simulate the distance in measure: a row a replicate, a column a matrix.

    Parameters
    ----------
    model, n
        A mixture in two dimensions, and a sample size.
    matrices
        Bandwidth matrices. A number h stands for h²I.
    replicates, seed
        Replicate i is `model.sample(n, replicate_rng(seed, i))`.
    n_jobs
        Workers, as in joblib: -1 for every core. The result does not depend on it.
    grid
        The cells over which to sum; by default `multivariate.Grid(model)`.
    fresh
        Whether to draw a second set of samples, from stream 1 of `replicate_rng`.
    progress
        Whether a long run shows a progress bar.

    Examples
    --------
    >>> from modalclust import MODELS
    >>> matrix_distances(MODELS["M6"], 500, [0.6, 3.0], 5).mean(0).round(1).tolist()
    [0.0, 0.5]
    """
    check_model(model, 2)
    n, replicates = count(n, "n"), count(replicates, "replicates")
    simulate = _simulator(model, n, grid or Grid(model), seed, n_jobs, progress)
    return simulate(matrices, range(replicates), stream=int(fresh))


def _simulator(
    model: NormalMixture,
    n: int,
    grid: Grid,
    seed: int,
    n_jobs: int | None,
    progress: bool,
) -> Callable[..., Array]:
    """Return a function from matrices and replicates to their distances."""
    truth = model.predict(grid.points)

    def work(matrices: Sequence[ArrayLike], stream: int, indices: range) -> Array:
        x = np.array([model.sample(n, replicate_rng(seed, i, stream)) for i in indices])
        labels = (GridShift(grid, H).labels(x) for H in matrices)
        return np.transpose([[grid.distance(truth, row) for row in m] for m in labels])

    def simulate(matrices: Sequence[ArrayLike], some: range, stream: int = 0) -> Array:
        task = partial(work, matrices, stream)
        batch = 25 if grid.size < 200 else 5  # these are labelled at once
        parts = run_batches(task, some, n_jobs, progress, "matrices", batch)
        return np.concatenate(parts)

    return simulate
