"""Monte Carlo studies, and their comparison with the paper's tables."""

from modalclust._pickles import pickle_by_public_name as _pickle_by_public_name
from modalclust.studies._bivariate import BivariateStudy, bivariate, matrix_distances
from modalclust.studies._curve import EdmCurve, edm_curve
from modalclust.studies._plane import traced_distances
from modalclust.studies._printed import compare_with_paper, printed_tables
from modalclust.studies._replicates import SEED, replicate_rng
from modalclust.studies._selectors import (
    bootstrap_variants,
    paired_ratios,
    selector_distances,
)
from modalclust.studies._store import RECHECKED, recompute, stored
from modalclust.studies._suite import SECOND_SUITE, THIRD_SUITE, Blend, random_mixture
from modalclust.studies._univariate import UnivariateStudy, univariate

__all__ = [
    "RECHECKED",
    "SECOND_SUITE",
    "SEED",
    "THIRD_SUITE",
    "BivariateStudy",
    "Blend",
    "EdmCurve",
    "UnivariateStudy",
    "bivariate",
    "bootstrap_variants",
    "compare_with_paper",
    "edm_curve",
    "matrix_distances",
    "paired_ratios",
    "printed_tables",
    "random_mixture",
    "recompute",
    "replicate_rng",
    "selector_distances",
    "stored",
    "traced_distances",
    "univariate",
]
_pickle_by_public_name(__name__)
