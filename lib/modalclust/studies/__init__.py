"""Monte Carlo studies, and their comparison with the paper's tables."""

from modalclust.studies._curve import EdmCurve, edm_curve
from modalclust.studies._printed import compare_with_paper, printed_tables
from modalclust.studies._replicates import SEED, replicate_rng
from modalclust.studies._store import recompute, stored
from modalclust.studies._univariate import UnivariateStudy, univariate

__all__ = [
    "SEED",
    "EdmCurve",
    "UnivariateStudy",
    "compare_with_paper",
    "edm_curve",
    "printed_tables",
    "recompute",
    "replicate_rng",
    "stored",
    "univariate",
]
