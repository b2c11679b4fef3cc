"""The paper's two studies at full size, on two cores. About ten minutes."""

import numpy as np
from harness import Task, measure, write

import modalclust as mc
from modalclust import studies


def whole_study(name: str) -> Task:
    def task() -> None:
        table = studies.recompute(name, n_jobs=2, progress=False)
        np.testing.assert_allclose(
            table["mean"], studies.stored(name)["mean"], rtol=1e-4
        )

    return task


def one_curve() -> Task:
    bandwidths = np.geomspace(0.08, 0.8, 50)
    return lambda: studies.edm_curve(mc.MODELS["M1"], 1000, bandwidths, progress=False)


if __name__ == "__main__":
    write(
        "studies",
        [
            {"task": "Tables 1–5", **measure(whole_study, "univariate", repeats=1)},
            {"task": "One EDM curve", **measure(one_curve)},
            {"task": "Tables 6–7", **measure(whole_study, "bivariate", repeats=1)},
        ],
    )
