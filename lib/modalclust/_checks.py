"""Argument checks that name what is wrong."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
IntArray = NDArray[np.intp]


def finite(values: ArrayLike, name: str) -> Array:
    """Return the values as floats, refusing text, NaN and infinity."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be real numbers, in rows of equal length"
        ) from None
    bad = ~np.isfinite(array)
    if bad.any():
        raise ValueError(
            f"{name} must be finite, but holds {bad.sum()} NaN or infinite "
            f"value(s), the first at position {bad.argmax()}"
        )
    return array


def vector(values: ArrayLike, name: str) -> Array:
    """Return one non-empty column of finite floats."""
    array = finite(values, name)
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.shape[1:] not in ((), (1,)):
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return array.reshape(-1)


def all_positive(values: ArrayLike, name: str) -> Array:
    """Return an array of finite floats, all above zero."""
    array = finite(values, name)
    if (array <= 0).any():
        raise ValueError(f"{name} must be positive, not {array.min():g}")
    return array


def positive(value: Any, name: str) -> float:
    """Return a single finite number above zero."""
    array = all_positive(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not of shape {array.shape}")
    return float(array)


def count(value: Any, name: str, minimum: int = 1) -> int:
    """Return a whole number of at least `minimum`. Floats like 1e10 count."""
    whole = isinstance(value, Integral) or (
        isinstance(value, float) and value.is_integer()
    )
    if isinstance(value, bool) or not whole or value < minimum:
        raise ValueError(
            f"{name} must be a whole number of at least {minimum}, not {value!r}"
        )
    return int(value)
