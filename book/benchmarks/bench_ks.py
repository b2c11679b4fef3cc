"""The plug-in matrix beside that of R's ks, by the EDM that each gives.

Needs Rscript with ks (Debian: r-cran-ks). Without them the stored results stay.
"""

import io
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
from harness import write
from joblib import Parallel, delayed

import modalclust as mc
from modalclust import studies

REPLICATES, BATCH = {"M6": 100, "M7": 600}, 25  # the race on M7 is far closer
SCRIPT = """
samples <- read.csv(file("stdin"))
for (x in split(samples[-1], samples[1]))
    cat(ks::Hpi(as.matrix(x), deriv.order=1), fill=TRUE)
"""


def distances(name: str, n: int, first: int) -> list[dict]:
    model = mc.MODELS[name]
    indices = range(first, first + BATCH)
    samples = [model.sample(n, studies.replicate_rng(studies.SEED, i)) for i in indices]
    text = pd.DataFrame(np.vstack(samples), np.repeat(indices, n)).to_csv()
    output = subprocess.check_output(["Rscript", "-e", SCRIPT], input=text, text=True)
    matrices = np.loadtxt(io.StringIO(output)).reshape(-1, 2, 2)
    return [
        {
            "ks": mc.distance_in_measure(model, mc.cluster(x, H)),
            "ours": mc.distance_in_measure(model, mc.cluster(x)),
        }
        for x, H in zip(samples, matrices, strict=True)
    ]


if __name__ == "__main__":
    if not shutil.which("Rscript"):
        print("Skipped the comparison with ks: Rscript is not installed.")
        sys.exit()
    rows = []
    for name, n in [("M6", 100), ("M6", 1000), ("M7", 100), ("M7", 1000)]:
        jobs = (
            delayed(distances)(name, n, i) for i in range(0, REPLICATES[name], BATCH)
        )
        table = pd.DataFrame(sum(Parallel(-1)(jobs), []))
        ours = studies.paired_ratios(table, "ks").iloc[1]
        ratio = {"ratio": ours.ratio, "ratio se": ours.ratio * ours.log_se}
        means = {"ks": table.ks.mean(), "ours": table.ours.mean()}
        rows.append({"model": name, "n": n, "samples": len(table), **means, **ratio})
    write("ks", rows)
