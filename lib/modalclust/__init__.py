"""Modal clustering, the distance in measure, and bandwidths that minimise it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from modalclust._bandwidths.bootstrap import BootstrapCriterion
from modalclust._bandwidths.selectors import (
    SELECTORS,
    bootstrap_criterion,
    pilot_valleys,
    plugin_bandwidth,
    select_bandwidth,
)
from modalclust._basins.mean_shift import mean_shift
from modalclust._clustering.cluster import cluster
from modalclust._clustering.comparison import distance_in_measure
from modalclust._clustering.result import Clustering
from modalclust._densities.binned import binned_estimate
from modalclust._densities.kde import kernel_estimate
from modalclust._densities.kernels import COMPACT, GAUSSIAN, Kernel
from modalclust._densities.mixture import NormalMixture
from modalclust._densities.models import MODELS
from modalclust._densities.partition import Partition, Valleys
from modalclust._distance.matching import distance_from_overlap
from modalclust._pickles import _blank as _blank
from modalclust._pickles import pickle_by_public_name as _pickle_by_public_name
from modalclust._theory.asymptotics import (
    NoMinimiserError,
    ab1,
    ab1_bandwidth,
    ab2,
    ab2_bandwidth,
    aedm,
    aedm_bandwidth,
)
from modalclust._theory.folded_normal import psi, psi_linear_bound, psi_quadratic_bound
from modalclust._theory.mise import (
    gradient_amise,
    gradient_amise_bandwidth,
    gradient_mise,
    gradient_mise_bandwidth,
)
from modalclust._theory.rice_curve import rice_bandwidth, rice_edm
from modalclust._uncertainty.result import Uncertainty

if TYPE_CHECKING:
    from modalclust._reading import read_sample
    from modalclust.figures._mode_tree import plot_mode_tree
    from modalclust.figures._plot import plot

__version__ = "0.3.0"
__all__ = [
    "COMPACT",
    "GAUSSIAN",
    "MODELS",
    "SELECTORS",
    "BootstrapCriterion",
    "Clustering",
    "Kernel",
    "NoMinimiserError",
    "NormalMixture",
    "Partition",
    "Uncertainty",
    "Valleys",
    "ab1",
    "ab1_bandwidth",
    "ab2",
    "ab2_bandwidth",
    "aedm",
    "aedm_bandwidth",
    "binned_estimate",
    "bootstrap_criterion",
    "cluster",
    "distance_from_overlap",
    "distance_in_measure",
    "gradient_amise",
    "gradient_amise_bandwidth",
    "gradient_mise",
    "gradient_mise_bandwidth",
    "kernel_estimate",
    "mean_shift",
    "pilot_valleys",
    "plot",
    "plot_mode_tree",
    "plugin_bandwidth",
    "psi",
    "psi_linear_bound",
    "psi_quadratic_bound",
    "read_sample",
    "rice_bandwidth",
    "rice_edm",
    "select_bandwidth",
]
_pickle_by_public_name(__name__)

# These need pandas, matplotlib or joblib, so they load when first used.
_LAZY_FUNCTIONS = {
    "plot": "figures._plot",
    "plot_mode_tree": "figures._mode_tree",
    "read_sample": "_reading",
}
_LAZY_MODULES = (
    "datasets",
    "explorers",
    "figures",
    "multivariate",
    "studies",
    "teaching",
)


def __getattr__(name: str) -> Any:
    if name in _LAZY_FUNCTIONS:
        return getattr(import_module(f"{__name__}.{_LAZY_FUNCTIONS[name]}"), name)
    if name in _LAZY_MODULES:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_LAZY_MODULES]
