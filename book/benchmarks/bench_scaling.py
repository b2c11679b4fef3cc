"""How time and memory grow with the number of rows."""

import tempfile
from pathlib import Path

import pandas as pd
from harness import Task, measure, write

import modalclust as mc


def cluster(model: str, n: int) -> Task:
    x = mc.MODELS[model].sample(n, 0)
    return lambda: mc.cluster(x)


def bootstrap(n: int) -> Task:
    x = mc.MODELS["M5"].sample(n, 0)
    return lambda: mc.select_bandwidth(x, "bootstrap")


def save(path: Path, n: int, separator: str, decimal: str) -> Task:
    table = pd.DataFrame(mc.MODELS["M7"].sample(n, 0), columns=["a", "b"]).round(5)
    return lambda: table.to_csv(path, index=False, sep=separator, decimal=decimal)


def read(path: Path) -> Task:
    read_sample = mc.read_sample
    return lambda: read_sample(path)


if __name__ == "__main__":
    rows: list[dict] = []
    for model, sizes in [("M5", [10**5, 10**6, 10**7]), ("M7", [10**5, 10**6])]:
        task = f"cluster, {mc.MODELS[model].dimension}-D"
        rows += [{"task": task, "rows": n, **measure(cluster, model, n)} for n in sizes]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sample.csv")
        for form, separator, decimal in [
            ("commas", ",", "."),
            ("semicolons", ";", ","),
        ]:
            for n in [10**5, 10**6]:
                # Not here: a process passes its peak memory on to its children.
                measure(save, path, n, separator, decimal, repeats=1)
                task = f"read_sample, {form}"
                rows.append({"task": task, "rows": n, **measure(read, path)})
    for n in [10**3, 10**5, 10**6]:
        found = measure(bootstrap, n, repeats=9)
        rows.append({"task": "bootstrap selector", "rows": n, **found})
    write("scaling", rows)
