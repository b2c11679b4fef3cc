"""Bandwidths from data, by name, with the same safeguards for every rule."""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from modalclust._bandwidths.bootstrap import (
    BootstrapCriterion,
    bootstrap_bandwidth,
    build_criterion,
)
from modalclust._bandwidths.critical import critical_bandwidth
from modalclust._bandwidths.groups import main_groups
from modalclust._bandwidths.pilot import MINIMISERS, Pilot
from modalclust._bandwidths.plugin import two_stage_plugin
from modalclust._bandwidths.plugin_matrix import normal_matrix, plugin_matrix
from modalclust._checks import Array, count
from modalclust._densities.partition import Valleys
from modalclust._intake import as_sample
from modalclust._recording import read

SELECTORS = ("pi1", "aedm", "ab1", "ab2", "critical", "normal", "bootstrap")
_MATRIX_RULES = {"pi1": plugin_matrix, "normal": normal_matrix}
Rule = Callable[[Array], tuple[Array, list[str]]]


def select_bandwidth(x: Any, method: str = "pi1") -> Any:
    """Choose a bandwidth: a number h in one dimension, a matrix H in more.

    Parameters
    ----------
    x
        The sample, one row for each observation.
    method
        One of `SELECTORS`. Only "pi1" and "normal" exist above one dimension.
        `cluster` also reports any fallback that the method took.

    Examples
    --------
    >>> from modalclust import datasets
    >>> round(select_bandwidth(datasets.load("faithful")["waiting"], "pi1"), 2)
    3.39
    """
    return choose(*as_sample(x), method)[0]


def plugin_bandwidth(x: Any, order: int = 1) -> Any:
    """Return the two-stage plug-in bandwidth for a derivative of the density.

    Orders 0 to 3 exist in one dimension. Above that only the gradient, order 1,
    does, and the result is a matrix H.

    Examples
    --------
    >>> from modalclust import datasets
    >>> round(plugin_bandwidth(datasets.load("faithful")["waiting"], order=2), 2)
    4.12
    """
    if count(order, "order", 0) > 3:
        raise ValueError(f"order must be 0, 1, 2 or 3, not {order}")
    sample, names = as_sample(x)
    if order != 1:
        _require_line(sample, f"the plug-in bandwidth of order {order}")
    return _safeguard(sample, names, partial(_apply, "pi1", order=int(order)))[0]


def pilot_valleys(x: Any) -> Valleys:
    """Estimate the valleys, and f, f″ and f‴ there, as the paper's selectors do.

    The estimates are raw. The second derivative keeps its sign, and there is no
    safeguard against outliers or rounding.

    Examples
    --------
    >>> from modalclust import datasets
    >>> pilot_valleys(datasets.load("faithful")["waiting"]).locations.round()
    array([66.])
    """
    return Pilot(_ordered(x, "the pilot estimate of the valleys")).valleys


def bootstrap_criterion(x: Any) -> BootstrapCriterion:
    """Return the pilots and the curves behind the "bootstrap" selector.

    There is no safeguard against outliers or rounding.

    Examples
    --------
    >>> from modalclust import datasets
    >>> bootstrap_criterion(datasets.load("faithful")["waiting"]).observed.shape
    (8, 22)
    """
    return build_criterion(_ordered(x, "the bootstrap criterion"))


def _ordered(x: Any, purpose: str) -> Array:
    """Return a sample on the line, checked and sorted."""
    sample, names = as_sample(x)
    _require_line(sample, purpose)
    main_groups(sample, names)
    return np.sort(sample[:, 0])


def choose(sample: Array, names: tuple[str, ...], method: str) -> tuple[Any, list[str]]:
    """Return the bandwidth that a method gives a checked sample, and notes on it."""
    check_method(method, sample)
    if method == "critical":
        # Defined by the whole sample as it stands, outliers and all.
        main_groups(sample, names)
        return critical_bandwidth(np.sort(sample[:, 0])), []
    return _safeguard(sample, names, partial(_apply, method))


def check_method(method: str, sample: Array) -> None:
    """Refuse a method that does not exist, or not in this sample's dimension."""
    if not isinstance(method, str) or method not in SELECTORS:
        raise ValueError(f"method must be one of {SELECTORS}, not {method!r}")
    if method not in _MATRIX_RULES:
        _require_line(sample, f"the selector {method!r}")


def _require_line(sample: Array, what: str) -> None:
    if sample.shape[1] > 1:
        raise ValueError(
            f"{what} exists in one dimension only, and the sample has "
            f"{sample.shape[1]} columns; use one of {tuple(_MATRIX_RULES)}"
        )


def _apply(method: str, rows: Array, order: int = 1) -> tuple[Array, list[str]]:
    """Return a method's matrix H, which on the line is h², and its notes."""
    if rows.shape[1] > 1 or method == "normal":
        return _MATRIX_RULES[method](rows), []
    ordered = np.sort(rows[:, 0])
    ordered -= ordered.mean()
    ordered /= (sd := ordered.std())
    if method in MINIMISERS:
        h, notes = Pilot(ordered).select(method)
    elif method == "bootstrap":
        h, notes = bootstrap_bandwidth(ordered)
    else:
        h, notes = two_stage_plugin(ordered, order), []
    return np.array([[(h * sd) ** 2]]), notes


def _safeguard(
    sample: Array, names: tuple[str, ...], rule: Rule
) -> tuple[Any, list[str]]:
    """Apply a rule to each main group, and keep the widest of the bandwidths."""
    groups = main_groups(sample, names)
    results = [(*_despite_rounding(rows, names, rule), len(rows)) for rows in groups]
    matrix, notes, used = max(results, key=lambda r: np.linalg.slogdet(r[0])[1])
    if used < len(sample):
        notes.append(
            f"The bandwidth was chosen from a group of {used:,} points; the other "
            f"{len(sample) - used:,} lie far from it. All were clustered."
        )
    return (matrix if len(matrix) > 1 else float(np.sqrt(matrix[0, 0]))), notes


def _despite_rounding(
    rows: Array, names: tuple[str, ...], rule: Rule
) -> tuple[Array, list[str]]:
    matrix, notes = raw = rule(rows)
    outline, steps, _ = read(rows)
    if not steps.any():
        return raw
    # Rounding matters when either this rule or the plug-in pilot can see it.
    pilot = _apply("pi1", rows)[0]
    visible = steps > np.minimum(_widths(matrix), _widths(pilot))
    if not visible.any():
        return raw
    matrix, notes = rule(outline)
    # At 0.8 of the step, a lattice's ripple is under 1e-5 of the density.
    matrix = matrix + np.diag(((0.8 * steps) ** 2 - _widths(matrix) ** 2).clip(0))
    if np.allclose(_widths(matrix), _widths(raw[0]), rtol=0.01, atol=0):
        return raw
    found = " and ".join(
        f"{names[j]!r} looks rounded to steps of {steps[j]:.4g}"
        for j in np.flatnonzero(visible)
    )
    note = f"Column {found}. The bandwidth was adjusted to ignore the rounding."
    warnings.warn(note, stacklevel=_caller_level())
    return matrix, [*notes, note]


def _widths(matrix: Array) -> Array:
    """Return a kernel's sd along each axis, the other coordinates held fixed."""
    sds = np.sqrt(matrix.diagonal())
    return sds / np.sqrt(np.linalg.inv(matrix / np.outer(sds, sds)).diagonal())


def _caller_level() -> int:
    """Count the frames up to the first one outside this package."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals["__name__"].startswith("modalclust"):
        frame, level = frame.f_back, level + 1
    return level
