"""`cluster` beside HDBSCAN on labelled data sets, in the layout of Gagolewski's suite.

Usage: bench_suite.py FOLDER. The data are not ours to distribute, so without a folder
the stored scores are left as they are.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from harness import write
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.stats.contingency import crosstab
from sklearn.cluster import HDBSCAN

import modalclust as mc


def hdbscan(x: np.ndarray) -> np.ndarray:
    """Cluster, and give each point called noise the label of its nearest other."""
    labels = HDBSCAN(min_cluster_size=15, copy=True).fit_predict(x)
    kept = labels >= 0
    return labels[kept][KDTree(x[kept]).query(x)[1]] if kept.any() else labels


def misplaced(labels: np.ndarray, truth: np.ndarray) -> float:
    """Return the distance in measure on the sample. In `truth`, 0 marks noise."""
    table = crosstab(labels[truth > 0], truth[truth > 0]).count
    return 1 - table[linear_sum_assignment(table, maximize=True)].sum() / table.sum()


def scores(path: Path) -> dict:
    x, name = np.loadtxt(path, ndmin=2), path.name.removesuffix(".data.gz")
    truths = [np.loadtxt(each) for each in path.parent.glob(f"{name}.labels*.gz")]
    found = {
        "likely": mc.cluster(x, "likely").labels,
        "auto": mc.cluster(x, "auto").labels,
        "pi1": mc.cluster(x).labels,
        "HDBSCAN": hdbscan(x),
    }
    return {"set": f"{path.parent.name}/{name}"} | {
        method: min(misplaced(labels, truth) for truth in truths)
        for method, labels in found.items()
    }


if __name__ == "__main__":
    if len(sys.argv) < 2:
        print(__doc__)
    elif paths := sorted(Path(sys.argv[1]).rglob("*.data.gz")):
        warnings.filterwarnings("ignore", "Column .* looks rounded")
        rows = [scores(path) for path in paths]
        write("suite", rows)
        for method in ("likely", "auto", "pi1", "HDBSCAN"):
            print(f"Mean for {method}: {np.mean([row[method] for row in rows]):.3f}")
        print('Both "auto" and "likely" were developed on the benchmarks page\'s sets.')
    else:
        sys.exit(f"there is no file NAME.data.gz under {sys.argv[1]}")
