"""Samples of any size in the plane, drawn as counts on a lattice.

Each node gets a Poisson count with mean n times the density times a cell's area. A
moment of a kernel sum is then a trapezoid rule in place of an integral, and for normal
curves sampled twice to the standard deviation the two agree to many digits. So the
cost depends on the bandwidth, and not on n. Here H is the identity.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter

from modalclust._checks import Array, IntArray
from modalclust._densities.mixture import NormalMixture

REACH = 5.5  # standard deviations of each component
KERNEL_REACH = 6.5  # bandwidths
MAX_NODES = 4_000_000


class SampleLattice:
    """The nodes, their probabilities, and the kernel estimate from counts on them."""

    def __init__(self, model: NormalMixture) -> None:
        narrowest = np.linalg.eigvalsh(model.variances).min()
        self.spacing = 0.5 / np.sqrt(1 + 1 / narrowest)
        self._radius = int(np.ceil(KERNEL_REACH / self.spacing))
        sds = np.sqrt(model.variances.diagonal(axis1=1, axis2=2))
        self._low = (model.means - REACH * sds).min(0)
        sides = ((model.means + REACH * sds).max(0) - self._low) // self.spacing + 2
        if sides.prod() > MAX_NODES:
            raise ValueError(
                f"the lattice would need {sides.prod():.2g} nodes: the bandwidth or a "
                "component is too narrow beside the whole mixture"
            )
        indices = np.moveaxis(np.indices(sides.astype(int)), 0, -1)
        self.nodes = self._low + self.spacing * indices
        self.masses = model.pdf(self.nodes) * self.spacing**2

    def draw(self, n: int, rng: np.random.Generator) -> Array:
        # Unlike Generator's, RandomState's counts are the same in every NumPy.
        frozen = np.random.RandomState(rng.bit_generator)
        return frozen.poisson(float(n) * self.masses).astype(float)

    def nearest(self, points: Array) -> tuple[IntArray, IntArray]:
        """Return the row and the column of the node nearest to each point."""
        index = np.rint(np.nan_to_num(points - self._low) / self.spacing)
        rows, columns = index.clip(0, np.subtract(self.masses.shape, 1)).astype(int).T
        return rows, columns

    def patches(self, counts: Array) -> Array:
        """Return a view of the counts around each node, for a stack of samples."""
        padded = np.pad(counts, [(0, 0), *[(self._radius, self._radius)] * 2])
        return sliding_window_view(padded, (2 * self._radius + 1,) * 2, axis=(1, 2))

    def mean_shift(
        self, patches: Array, samples: IntArray, points: Array
    ) -> tuple[Array, Array]:
        """Return mean shift's step and its derivative; NaN far from all the data."""
        rows, columns = self.nearest(points)
        ticks = self.spacing * np.arange(-self._radius, self._radius + 1)
        offsets = (self.nodes[rows, columns] - points)[..., None] + ticks
        kernel = np.exp(offsets**2 / -2)
        powers = np.stack([kernel, kernel * offsets, kernel * offsets**2], axis=2)
        sums = powers[:, 0] @ patches[samples, rows, columns] @ powers[:, 1].mT
        moments = sums / np.where(sums[:, :1, :1] > 0.01, sums[:, :1, :1], np.nan)
        step = moments[:, [1, 0], [0, 1]]
        second = moments[:, [[2, 1], [1, 0]], [[0, 1], [1, 2]]]
        return step, second - step[:, None] * step[..., None] - np.eye(2)

    def summits(self, counts: Array) -> IntArray:
        """Return the flat index of the summit that each node climbs to, node by node.

        This is good enough to count and weigh clusters, but not to place a boundary.
        """
        height = gaussian_filter(counts, 1 / self.spacing, mode="constant", truncate=6)
        columns, jump = height.shape[1], np.zeros(height.shape, int)
        around = sliding_window_view(np.pad(height, 2), (5, 5))
        steepest = np.zeros_like(height)
        for i, j in np.delete(np.indices((3, 3)).reshape(2, 9).T - 1, 4, axis=0):
            rise = (around[..., 2 + i, 2 + j] - height) / np.hypot(i, j)
            jump[rise > steepest] = i * columns + j
            np.maximum(steepest, rise, out=steepest)
        # On a slanting ridge a node may top its neighbours without being a mode.
        tops = (jump == 0) & (height > 0)
        i, j = np.divmod(around[tops].reshape(-1, 25).argmax(1), 5)
        jump[tops] = (i - 2) * columns + j - 2
        ends = np.arange(height.size) + jump.ravel()
        while (ends != (further := ends[ends])).any():
            ends = further
        return ends.reshape(height.shape)
