"""Mean shift in two or three dimensions, looked up in a table. H is the identity.

One step is computed at the nodes of a fine lattice and interpolated between them.
Applying that table to its own entries gives a table of two steps, then of four,
and so on, until most cells lead straight to a mode.

The lattice is laid in tiles, and only where there are data, so an outlier or a
wide gap never coarsens it. Here points are columns: arrays have shape (d, m).
"""

from functools import reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray

from modalclust._checks import Array, IntArray
from modalclust._progress import progress
from modalclust._rows import blocks

Table = NDArray[np.float32]

# By dimension: the nodes to a bandwidth, the cells along a tile, and the least kernel
# sum at which a node is kept. A lone point has a sum of 1.
LAYOUTS = {2: (4, 48, 3e-4), 3: (3, 18, 0.1)}
FEWEST = 8  # the distinct points that earn a tile
MOST_NODES = 30_000_000  # in all the tables together
DOUBLINGS = 12


class Lattice:
    """For each node, how far 1, 2, 4, ... steps of mean shift move it, in cells."""

    def __init__(self, data: Array, counts: Array) -> None:
        self.d = d = len(data)
        self.scale, self.cells, empty = LAYOUTS[d]
        self.shape, self.size = (self.cells + 1,) * d, (self.cells + 1) ** d
        self.strides = (self.cells + 1) ** np.arange(d)[::-1]
        self.corners = np.array(list(product((0, 1), repeat=d))) @ self.strides

        data = data * self.scale
        tile_of = _whole(data) // self.cells
        self.keys, first, tile = np.unique(
            _key(tile_of), return_index=True, return_inverse=True
        )
        sizes = np.bincount(tile, (np.abs(data) < 1e12).all(0) * counts)
        fullest = np.argsort(-sizes, kind="stable")[: MOST_NODES // self.size]
        kept = np.sort(fullest[sizes[fullest] >= FEWEST])
        self.keys, self.tiles = self.keys[kept], tile_of[:, first[kept]]
        self.nodes = len(kept) * self.size
        if self.nodes:
            tables = min(MOST_NODES // self.nodes, DOUBLINGS + 1)
            self.moves = np.empty((tables * self.nodes, d), np.float32)
            self._tabulate(data, counts, empty)
            # The last table whose entries for a cell can be interpolated.
            self.depth = np.zeros(self.nodes, np.uint8)
            self._double(tables)

    def leaps(self, points: Array) -> Array:
        """Return a move of one or more steps from each point; NaN off the table."""
        if not self.nodes:
            return np.full_like(points, np.nan)
        return self._look_up(points * self.scale) / self.scale

    def _look_up(self, points: Array) -> Table:
        whole = _whole(points)
        tiles = whole // self.cells
        tile, known = _find(self.keys, _key(tiles))
        cell = tile * self.size + _dot(self.strides, whole - tiles * self.cells)
        cell += self.depth.take(cell) * np.intp(self.nodes)
        moves = self.moves.take(cell + self.corners[:, None], axis=0)
        for share in (points - whole).clip(0, 1).astype(np.float32):
            lower, upper = moves[: len(moves) // 2], moves[len(moves) // 2 :]
            upper -= lower
            upper *= share.repeat(self.d).reshape(-1, self.d)
            moves = np.add(lower, upper, out=lower)
        moves[0, ~known] = np.nan
        return moves[0].T

    def _tabulate(self, data: Array, counts: Array, empty: float) -> None:
        """Fill the table of single steps, smoothing the bins one axis at a time."""
        d, cells = self.d, self.cells
        around = np.array(list(product((-1, 0, 1), repeat=d))).T
        keys, near = np.unique(
            _key(self.tiles[:, :, None] + around[:, None]), return_inverse=True
        )
        bins = _bin(data, counts, keys, cells)
        # Binning has smoothed by a variance of 1/4, so the kernel smooths less.
        variance = self.scale**2 - 1 / 4
        lags = np.arange(-cells, 2 * cells)[:, None] - np.arange(-1, cells + 2)
        kernel = np.exp(lags**2 / (-2 * variance)) * (np.abs(lags) < 7 * self.scale)
        pull = (kernel * lags * self.scale**2 / variance).astype(np.float32)
        kernel = kernel.astype(np.float32)
        block, padded = (3,) * d + (cells,) * d, (cells + 3,) * d
        interleaved = np.arange(2 * d).reshape(2, d).T.ravel()
        tables = self.moves[: self.nodes].reshape(-1, *self.shape, d)

        with progress("table", len(tables)) as advance:
            for table, tiles in zip(tables, near.reshape(len(tables), -1), strict=True):
                sums = [bins[tiles].reshape(block).transpose(interleaved)]
                for _ in range(d):
                    flat = [each.reshape(3 * cells, -1).T for each in sums]
                    sums = [each @ kernel for each in flat] + [flat[0] @ pull]
                total = np.where(sums[0] > empty, sums[0], np.nan)
                for axis, pulls in enumerate(sums[1:]):
                    table[..., axis] = sharpen((pulls / total).reshape(padded))
                advance(1)

    def _double(self, tables: int) -> None:
        """Fill each table from the one before it."""
        moving = np.flatnonzero(~np.isnan(self.moves[: self.nodes, 0]))
        within = np.indices(self.shape).reshape(self.d, -1)
        layers = self.moves.reshape(tables, self.nodes, self.d)
        with progress("table", tables) as advance:
            for depth, moves in enumerate(layers[1:], start=1):
                moves[:] = layers[depth - 1]
                going = np.empty(len(moving), dtype=bool)
                for block in blocks(len(moving), 16):
                    nodes = moving[block]
                    tile, node = np.divmod(nodes, self.size)
                    start = self.tiles.take(tile, 1) * self.cells + within.take(node, 1)
                    so_far = moves.take(nodes, 0)
                    further = self._look_up(start + so_far.T)
                    going[block] = brisk = _dot(further, further) > 1e-9  # and not NaN
                    moves[nodes[brisk]] = (so_far + further.T)[brisk]
                moving = moving[going]
                if moving.size == 0:
                    break
                self.depth[self._together(moves)] = depth
                advance(1)

    def _together(self, moves: Table) -> NDArray[np.bool_]:
        """Tell in which cells the corners have stayed within two cells of each other.

        On the border of a basin they part, and to interpolate between them would
        be meaningless. Such a cell keeps its earlier entry, of fewer steps.
        """
        whole = np.ones(self.nodes, dtype=bool)
        for axis, stride in enumerate(self.strides):
            edges = (moves[stride:] - moves[:-stride]).T
            edges[axis] += 1
            short = _dot(edges, edges) < 4
            for other in np.delete(self.strides, axis):
                short = short[other:] & short[:-other]
            whole[: len(short)] &= short
        return whole


def _bin(data: Array, counts: Array, keys: IntArray, cells: int) -> Table:
    """Share each point among three nodes on each axis, in the tiles with these keys.

    Unlike two nodes, three can give every point the same variance, of 1/4.
    """
    d = len(data)
    bins = np.zeros((len(keys), cells**d), np.float32)
    strides = cells ** np.arange(d)[::-1]
    for block in blocks(len(counts), 8):
        nearest = _whole(data[:, block] + 0.5)
        off = (data[:, block] - nearest).clip(-0.5, 0.5)
        shares = np.array([(0.5 - off) ** 2 / 2, 0.75 - off**2, (0.5 + off) ** 2 / 2])
        tiles, nodes = np.divmod([nearest - 1, nearest, nearest + 1], cells)
        for side in product(range(3), repeat=d):
            pick = side, range(d)
            tile, known = _find(keys, _key(tiles[pick]))
            weights = shares[pick].prod(0) * counts[block] * known
            places = tile * cells**d + _dot(strides, nodes[pick])
            np.add.at(bins.reshape(-1), places, weights.astype(np.float32))
    return bins


def _whole(points: Array) -> IntArray:
    return np.floor(points.clip(-1e15, 1e15)).astype(np.int64)


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return reduce(np.add, map(np.multiply, first, second))


def _key(tiles: IntArray) -> IntArray:
    """Hash the coordinates of tiles to one number. The products overflow on purpose."""
    return _dot(np.array([0x2545F4914F6CDD1D, 0x5851F42D4C957F2D, 1]), tiles)


def _find(keys: IntArray, wanted: IntArray) -> tuple[IntArray, NDArray[np.bool_]]:
    places = np.searchsorted(keys[:-1], wanted)
    return places, keys[places] == wanted


def sharpen(nodes: np.ndarray) -> np.ndarray:
    """Offset the blur that linear interpolation adds; drop the outermost nodes.

    A chord lies above a convex curve by a twelfth of the second difference, on
    average. Left alone, that would act like a slightly larger bandwidth.
    """
    inner = (slice(1, -1),) * nodes.ndim
    around = sum(
        nodes[(*inner[:axis], side, *inner[axis + 1 :])]
        for axis in range(nodes.ndim)
        for side in (slice(2, None), slice(-2))
    )
    return nodes[inner] - (around - 2 * nodes.ndim * nodes[inner]) * (1 / 12)
