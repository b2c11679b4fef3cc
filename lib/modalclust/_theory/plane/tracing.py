"""Follow the boundaries of mean shift's basins downhill from their saddles.

Mean shift carries a point of a boundary to another point of it, nearer the saddle.
So a boundary can be grown outwards: put each new point where one step of mean shift
lands on the part already drawn. Each half of a boundary is called an arm.
"""

from collections.abc import Callable

import numpy as np

from modalclust._checks import Array, IntArray

# Given points (m, 2), and the number of the start that each came from, a field
# returns mean shift's steps (m, 2) and their derivatives (m, 2, 2).
Field = Callable[[Array, IntArray], tuple[Array, Array]]

MAX_ROUNDS = 5000
MAX_TURN = 0.1  # radians from one segment to the next


def cross(a: Array, b: Array) -> Array:
    """Return the signed area between vectors: positive if b points left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def left_of(vectors: Array) -> Array:
    return vectors[..., ::-1] * [-1, 1]


def lagrange(knots: Array, at: Array) -> Array:
    """Return the weights that interpolate, at each `at`, from its row of knots."""
    same = np.eye(knots.shape[1], dtype=bool)
    gaps = np.where(same, 1, knots[:, :, None] - knots[:, None])
    return np.where(same, 1, (at[:, None] - knots)[:, None] / gaps).prod(2)


def stationary_points(
    field: Field, starts: Array, stride: Callable[[Array], Array | float], rounds: int
) -> Array:
    """Run Newton's method from each start, and return the ends of those that settle."""
    points, moving = starts.copy(), np.arange(len(starts))
    for _ in range(rounds):
        step, slope = field(points[moving], moving)
        first, second = slope[..., 0], slope[..., 1]
        with np.errstate(all="ignore"):
            move = np.column_stack([cross(second, step), cross(step, first)])
            move /= cross(first, second)[:, None]
            strides = np.linalg.norm(move, axis=1) / stride(points[moving])
            points[moving] += move / np.maximum(strides, 1)[:, None]
        moving = moving[np.isfinite(strides) & (strides > 1e-7)]
        if moving.size == 0:
            break
    points[moving] = np.nan
    return points[np.isfinite(points).all(1)]


def saddles_among(level: Array, field: Field) -> tuple[Array, Array, Array]:
    """Return the saddles, and the directions along the boundary and to its left."""
    slopes = np.nan_to_num(field(level, np.arange(len(level)))[1])
    is_saddle = np.linalg.det(slopes) < 0
    values, vectors = np.linalg.eig(slopes[is_saddle])
    rows, falling = np.arange(len(values)), values.real.argmin(1)
    along, across = vectors.real[rows, :, falling], vectors.real[rows, :, 1 - falling]
    return level[is_saddle], along, across * np.sign(cross(along, across))[:, None]


def trace(
    field: Field,
    saddles: Array,
    directions: Array,
    stride: Callable[[Array], Array],
    shortest: float,
) -> list[Array]:
    """Return the arm that leaves each saddle in the given direction.

    `stride` gives the longest segment allowed at some points, and 0 where an arm
    is to end. An arm also ends where segments of `shortest` strides cannot take
    it further downhill, as at a local minimum.
    """
    size = stride(saddles) / 20
    lengths = np.full((len(saddles), MAX_ROUNDS + 4), np.inf)  # from the saddle
    lengths[:, :3] = size[:, None] * np.arange(3)
    points = np.zeros((*lengths.shape, 2))
    points[:, :3] = saddles[:, None] + lengths[:, :3, None] * directions[:, None]
    counts, hops = np.full(len(saddles), 3), np.zeros(len(saddles))
    live = np.flatnonzero(size > 0)
    for _ in range(MAX_ROUNDS):
        if live.size == 0:
            return [arm[:count] for arm, count in zip(points, counts, strict=True)]
        with np.errstate(all="ignore"):  # a failed attempt is tried again, shorter
            new, hop, good = _extend(
                field, live, points, lengths, counts[live], size[live], hops[live]
            )
        grown, slot = live[good], counts[live[good]]
        points[grown, slot], hops[grown] = new[good], hop[good]
        added = np.linalg.norm(new[good] - points[grown, slot - 1], axis=1)
        lengths[grown, slot] = lengths[grown, slot - 1] + added
        counts[grown] += 1
        longest = stride(points[live, counts[live] - 1])
        size[live] = np.minimum(size[live] * np.where(good, 1.25, 0.5), longest)
        live = live[size[live] > shortest * longest]
    raise ValueError(f"a boundary did not end within {MAX_ROUNDS} segments")


def _extend(
    field: Field,
    arms: IntArray,
    points: Array,
    lengths: Array,
    counts: IntArray,
    size: Array,
    hop: Array,
) -> tuple[Array, Array, np.ndarray]:
    """Try one more point on each arm, and say which attempts are good.

    Newton's method finds two numbers: how far to move the point sideways, and the
    `hop`, which is how far back along the arm mean shift then lands.
    """
    rows, column, counts_column = np.arange(len(arms)), arms[:, None], counts[:, None]
    last = counts_column + np.arange(-3, 0)
    tail, ahead = points[column, last], lengths[arms, counts - 1] + size
    guess = np.einsum("mk,mki->mi", lagrange(lengths[column, last], ahead), tail)
    normal, new = left_of(unit(guess - tail[:, 2])), guess
    drawn = lengths[arms, : counts.max()]
    for _ in range(3):
        total = ahead - size + np.linalg.norm(new - tail[:, 2], axis=1)
        after = (drawn < (total - hop)[:, None]).sum(1).clip(1, counts)
        first = (after - 2).clip(0, counts - 3)
        near = first[:, None] + np.arange(4)
        # Measuring from the new point keeps the digits of a very short step.
        old = near < counts_column
        knots = np.where(old, total[:, None] - lengths[column, near], 0)
        offsets = np.where(old[..., None], points[column, near] - new[:, None], 0)
        weights = lagrange(knots, hop) * old
        back = unit(offsets[rows, after - first - 1] - offsets[rows, after - first])

        step, slope = field(new, arms)
        miss = step - np.einsum("mk,mki->mi", weights, offsets)
        pull = np.einsum("mij,mj->mi", slope, normal) + weights.sum(1)[:, None] * normal
        sideways = cross(back, miss) / cross(pull, back)
        hop = hop + cross(pull, miss) / cross(pull, back)
        new = new + np.nan_to_num(sideways).clip(-size, size)[:, None] * normal
    turn = cross(unit(tail[:, 2] - tail[:, 1]), unit(new - tail[:, 2]))
    settled = np.abs(sideways) < 1e-3 * size
    return new, hop, settled & (hop > 0) & (np.abs(turn) < MAX_TURN)
