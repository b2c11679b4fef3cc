"""Mixtures of any distributions: hills that are skewed, flat or heavy-tailed."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from modalclust._checks import Array, count
from modalclust._densities.mixture import as_weights, draw_components
from modalclust._densities.partition import Partition, find_turns


class Blend:
    """A mixture of any continuous distributions on the line.

    Parameters
    ----------
    weights
        Positive, with sum 1.
    components
        Frozen distributions from `scipy.stats`, one for each weight.

    Examples
    --------
    >>> from scipy import stats
    >>> blend = Blend([0.5, 0.5], [stats.t(3), stats.t(3, loc=4)])
    >>> blend.partition.boundaries.round(3).tolist()
    [2.0]
    """

    dimension = 1

    def __init__(self, weights: ArrayLike, components: Sequence[Any]) -> None:
        self.weights = as_weights(weights)
        self.components = tuple(components)
        if len(self.components) != len(self.weights):
            raise ValueError("components must hold one distribution for each weight")
        if not all(hasattr(part, "pdf") for part in self.components):
            raise ValueError("components must be continuous scipy.stats distributions")

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density."""
        return np.stack([part.pdf(x) for part in self.components], -1) @ self.weights

    def cdf(self, x: ArrayLike) -> Array:
        """Return the distribution function."""
        return np.stack([part.cdf(x) for part in self.components], -1) @ self.weights

    def sample(self, n: int, rng: np.random.Generator | int | None = None) -> Array:
        """Draw n points. `rng` may be a seed."""
        n, rng = count(n, "n"), np.random.default_rng(rng)
        which = draw_components(self.weights, n, rng)
        x = np.empty(n)
        for index, part in enumerate(self.components):
            x[which == index] = part.rvs((which == index).sum(), random_state=rng)
        return x

    @cached_property
    def partition(self) -> Partition:
        """The population clustering, exact to 1/20,000 of the mass."""
        levels = np.linspace(0, 1, 20_001)[1:-1]
        grid = np.unique([part.ppf(levels) for part in self.components])
        density = self.pdf(grid)
        turns = find_turns(np.diff(density)[None], 1e-13 * np.median(density))
        # A valley's floor runs from the end of one step to the start of another.
        floors = (grid[turns.before + 1] + grid[turns.after]) / 2
        return Partition(floors[turns.is_valley])
