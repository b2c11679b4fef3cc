"""Record what a release offers and stores, for the tests in this folder to hold.

    python tests/release/record.py CHECKOUT tests/release/fixtures/NAME.zip

CHECKOUT is a copy of the released commit. An archive is never recorded twice, so the
older ones hold less than this script now records.
"""

import inspect
import json
import pickle
import sys
import tempfile
import zipfile
from importlib import import_module
from pathlib import Path

import numpy as np

MODULES = ["", ".datasets", ".explorers", ".figures", ".multivariate", ".sklearn"]
MODULES += [".studies", ".teaching"]
WAYS = {
    "fit": {},
    "normal": {"bandwidth": "normal"},
    "auto": {"bandwidth": "auto"},
    "two": {"n_clusters": 2},
    "four": {"bandwidth": "auto", "n_clusters": 4},
    "large": {"bandwidth": "auto", "min_size": 60},
}


def parameters(function):
    """List each argument's name and kind, and its default if that is a plain value."""
    plain = (str, int, float, type(None))
    return [
        [p.name, p.kind.name, repr(p.default) if isinstance(p.default, plain) else ""]
        + [p.default is p.empty]
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_")
    ]


def public_names():
    """Map each public name to its arguments, or to None if it is not called."""
    found = {}
    for suffix in MODULES:
        module = import_module(f"modalclust{suffix}")
        for name in module.__all__:
            value = getattr(module, name)
            members = {name: value}
            if inspect.isclass(value):
                members |= {
                    f"{name}.{key}": getattr(value, key)
                    for key in vars(value)
                    if not key.startswith("_")
                }
            for key, member in members.items():
                error = inspect.isclass(member) and issubclass(member, Exception)
                called = callable(member) and not error
                arguments = parameters(member) if called else None
                found[f"{module.__name__}:{key}"] = arguments
    return found


def things_to_pickle():
    """Yield a name, an object, and points for it to label."""
    import modalclust as mc
    from modalclust.sklearn import ModalClustering

    rng = np.random.default_rng(0)
    line, plane = mc.MODELS["M5"], mc.MODELS["M7"]
    space = mc.NormalMixture([0.6, 0.4], [[0, 0, 0], [3, 2, 1]], [np.eye(3)] * 2)
    for name, model in [("line", line), ("plane", plane), ("space", space)]:
        x, points = model.sample(300, rng), 1.3 * model.sample(300, rng)
        yield f"mixture-{name}", model, points
        yield f"merged-{name}", mc.cluster(x, 0.2 * x.ndim**1.3, min_size=15), points
        rows = points.reshape(300, -1)
        for label, options in WAYS.items():
            estimator = ModalClustering(**options).fit(x.reshape(300, -1))
            yield f"estimator-{label}-{name}", estimator, rows
            yield f"{label}-{name}", mc.cluster(x, **options), points
            rounded = mc.cluster(np.round(2 * x), **options)
            yield f"rounded-{label}-{name}", rounded, 2 * points
        printed = mc.cluster(x)
        repr(printed)  # which fills its caches
        yield f"printed-{name}", printed, points
        yield f"kept-{name}", mc.cluster(x, 0.2 * x.ndim**1.3, n_clusters=2), points
    for method in mc.SELECTORS:
        yield method, mc.cluster(line.sample(300, rng), method), line.sample(99, rng)
    yield "pooled-plane", mc.cluster(plane.sample(6000, rng), "auto"), points[:, :2]
    yield "one-point-auto", mc.cluster([4.0] * 3, "auto"), line.sample(5, rng)
    yield "binned-plane", mc.cluster(plane.sample(2500, rng)), plane.sample(300, rng)
    yield "one-point", mc.cluster([[1.0, 2.0]] * 3), plane.sample(5, rng)
    faithful = mc.datasets.load("faithful")
    yield "named-columns", ModalClustering().fit(faithful), faithful[::7] + 0.1
    yield "named-auto", ModalClustering("auto").fit(faithful), faithful[::7] + 0.1


def other_things():
    """Yield a name, an object, and expressions in `it` that give numbers."""
    import modalclust as mc
    from modalclust import multivariate, studies

    line, plane = mc.MODELS["M5"], mc.MODELS["M7"]
    grid, x = multivariate.Grid(plane, 41), "mc.MODELS['M7'].sample(200, 0)"
    yield "partition", line.partition, ["it.predict([-1, 1, 3])"]
    yield "valleys", line.valleys, ["it.third", "mc.aedm(it, 1000, 0.2)"]
    yield "gaussian", mc.GAUSSIAN, ["it.slope(np.ones(1))"]
    yield "compact", mc.COMPACT, ["it.slope(np.ones(1) / 2)"]
    yield "kernel", mc.Kernel(1 / 7, 15 / 7), ["it.slope_roughness"]
    own_slope = mc.Kernel(1, 2, mc.GAUSSIAN.slope), mc.Kernel(1, 2, mc.COMPACT.slope)
    yield "slopes", own_slope, ["[each.slope(np.ones(1) / 2) for each in it]"]
    yield "grid", grid, ["it.masses", "it.overlap(*(it.points.T > 0))"]
    probes = [f"it.labels({x})[[500, 840, 1200]]", f"it.ends({x}, 5)[840]"]
    yield "grid-shift", multivariate.GridShift(grid, 0.45), probes
    probes = ["it.curve", "it.minimiser(it.curve)", "it.observed", "it.plugin"]
    yield "criterion", mc.bootstrap_criterion(line.sample(100, 0)), probes
    probes = ["it.cdf([1, 5])", "it.partition.boundaries"]
    yield "blend", studies.SECOND_SUITE["two t"], probes
    probes = ["it.mean", "it.se", "it.mode_counts", "it.main_counts"]
    yield "curve", studies.edm_curve(line, 100, [0.1, 0.3], 5), probes
    probes = ["it.table['mean']", "it.curve.mean", "it.bandwidths", "len(repr(it))"]
    yield "univariate", studies.univariate(line, 100, 5), probes
    probes = ["it.table['mean']", "it.matrices['EDM', 'full']", "len(repr(it))"]
    yield "bivariate", studies.bivariate(plane, 100, 2), probes
    yield "error", mc.NoMinimiserError("why"), ["len(str(it))"]


def probe(thing, expression):
    import modalclust as mc

    return np.asarray(eval(expression, {"it": thing, "mc": mc, "np": np}), float)


def interrupted_run():
    """Return the files left by a run that stopped in its second part."""
    from dataclasses import replace

    from modalclust.studies._store import find_run

    run = find_run("univariate")

    def compute(part, **options):
        if part != run.parts[0]:
            raise KeyboardInterrupt
        return run.compute(part, **options)

    with tempfile.TemporaryDirectory() as folder:
        try:
            replace(run, compute=compute).run(Path(folder), n_jobs=1, progress=False)
        except KeyboardInterrupt:
            paths = Path(folder).glob("*/*")
            return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def record(checkout, archive):
    import nbformat

    from booktools.editions import Editions
    from booktools.pages import read_chapters

    archive.writestr("names.json", json.dumps(public_names(), indent=0))
    for name, thing, points in things_to_pickle():
        points = points.round(3)
        archive.writestr(f"pickles/{name}.pickle", pickle.dumps(thing))
        labels = thing.predict(points)
        state = getattr(thing, "clustering_", thing)
        facts = {"labels": labels.tolist(), "modes": state.modes.tolist()}
        facts["points"] = np.asarray(points).tolist()
        facts["notes"] = list(getattr(state, "notes", []))
        facts["own labels"] = np.asarray(getattr(state, "labels", [])).tolist()
        if hasattr(state, "evidence"):
            facts["method"] = state.method
            for key in ("bandwidth", "evidence", "sizes"):
                facts[key] = np.asarray(getattr(state, key)).tolist()
        archive.writestr(f"pickles/{name}.json", json.dumps(facts))
    for name, thing, expressions in other_things():
        facts = {each: probe(thing, each).tolist() for each in expressions}
        archive.writestr(f"others/{name}.pickle", pickle.dumps(thing))
        archive.writestr(f"others/{name}.json", json.dumps(facts))
    for path in (checkout / "lib/modalclust/studies/results").glob("*.csv"):
        archive.write(path, f"results/{path.name}")
    for name, content in interrupted_run().items():
        archive.writestr(f"interrupted/{name}", content)
    for chapter in read_chapters(checkout):
        notebook = Editions(checkout).notebook(chapter, student=False)
        notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        archive.writestr(f"notebooks/{chapter.name}.ipynb", nbformat.writes(notebook))


if __name__ == "__main__":
    checkout = Path(sys.argv[1]).resolve()
    sys.path[:0] = [str(checkout / "lib"), str(checkout / "book" / "_ext")]
    with zipfile.ZipFile(sys.argv[2], "x", zipfile.ZIP_LZMA) as archive:
        record(checkout, archive)
