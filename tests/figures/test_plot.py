"""What `plot` draws, read back from the axes."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from scipy.signal import find_peaks

import modalclust as mc
from modalclust.figures import CLUSTER_COLORS
from modalclust.figures._relief import density_on_plane

pytestmark = pytest.mark.filterwarnings("error")

rng = np.random.default_rng(0)
TWO = np.concatenate([rng.normal(0, 1, 300), rng.normal(6, 1, 200)])
SAMPLE = np.column_stack([TWO, rng.normal(size=(500, 2))])


@pytest.fixture(autouse=True)
def close_figures():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def marked_modes(ax):
    return {text.get_text(): text.get_position() for text in ax.texts}


@pytest.mark.parametrize("x", [TWO, TWO + 1.7e9, np.append(TWO, TWO + 1e5)])
def test_the_curve_is_the_estimate_and_reaches_every_peak(x):
    fit = mc.cluster(x, 0.6)
    ax = mc.plot(fit)
    grid, drawn = ax.lines[0].get_data()
    peaks = fit.density(fit.modes)
    np.testing.assert_allclose(drawn, fit.density(grid), atol=1e-3 * peaks.max())
    marks = list(marked_modes(ax).values())
    np.testing.assert_allclose(marks, np.column_stack([fit.modes, peaks]), rtol=1e-3)


def test_a_model_on_given_axes():
    model, ax = mc.MODELS["M5"], plt.subplots()[1]
    assert mc.plot(model, ax) is ax
    grid, drawn = ax.lines[0].get_data()
    np.testing.assert_allclose(drawn, model.pdf(grid))
    assert list(marked_modes(ax)) == ["0", "1", "2"]


@pytest.mark.parametrize("kind", ["fit", "model"])
def test_each_mode_in_the_plane_lies_on_its_own_colour(kind):
    subject = mc.MODELS["M7"]
    if kind == "fit":
        subject = mc.cluster(mc.datasets.load("faithful"))
    image = mc.plot(subject).images[0]
    pixels, (left, right, bottom, top) = image.get_array(), image.get_extent()
    for label, (x, y) in enumerate(subject.modes):
        row = int(len(pixels) * (y - bottom) / (top - bottom))
        column = int(len(pixels) * (x - left) / (right - left))
        tint = 0.72 + 0.28 * np.array(to_rgb(CLUSTER_COLORS[label]))
        np.testing.assert_allclose(pixels[row, column], tint)


def test_the_binned_contours_follow_the_exact_estimate():
    fit = mc.cluster(mc.MODELS["M6"].sample(1000, 1), [[0.2, 0.1], [0.1, 0.15]])
    nodes = np.stack(np.meshgrid(np.linspace(-5, 5, 161), np.linspace(-6, 5, 161)), -1)
    exact = fit.density(nodes.reshape(-1, 2)).reshape(161, 161)
    np.testing.assert_allclose(
        density_on_plane(fit, nodes), exact, atol=exact.max() / 100
    )


def test_pairs_take_the_place_of_the_axes():
    fit = mc.cluster(SAMPLE, 1.0)
    figure, (kept, replaced) = plt.subplots(1, 2)
    panels = mc.plot(fit, replaced)
    assert figure.axes == [kept, *panels]
    for panel, pair in zip(panels, [[0, 1], [0, 2], [1, 2]], strict=True):
        np.testing.assert_array_equal(
            panel.collections[0].get_offsets(), SAMPLE[:, pair]
        )
    model = mc.NormalMixture([0.5, 0.5], [[0, 0, 0], [4, 4, 4]], [np.eye(3)] * 2)
    assert list(marked_modes(mc.plot(model)[0])) == ["0", "1"]


@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_far_outlier_is_counted_and_does_not_squash_the_picture(d):
    fit = mc.cluster(np.vstack([SAMPLE[:, :d], np.full(d, 999999)]), 0.8)
    ax = np.ravel(mc.plot(fit))[0]
    assert ax.get_xlim()[0] < TWO.min() < TWO.max() < ax.get_xlim()[1] < 15
    assert ax.get_title("right") == "1 far point not shown"


@pytest.mark.parametrize("bandwidth", ["pi1", 0.5])
@pytest.mark.parametrize("x", [[5.0], [0.0] * 20, [[5.0, 2.0]], [[5.0, 2.0, 0.0]] * 2])
def test_a_single_value(x, bandwidth):
    ax = np.ravel(mc.plot(mc.cluster(x, bandwidth)))[0]
    ax.figure.canvas.draw()
    assert marked_modes(ax)["0"][0] == np.ravel(x)[0]


def test_many_points_and_many_clusters_make_few_artists():
    fit = mc.cluster(np.random.default_rng(1).uniform(size=200_000), 1e-4)
    ax = mc.plot(fit)
    assert len(fit.modes) > 1000 and len(ax.get_children()) < 20
    assert ax.get_title("right") == "5,000 of 200,000 points marked"


def test_large_clusters_keep_distinct_colours_among_many_small_ones():
    strays = np.column_stack([np.linspace(2.5, 3.5, 6), 10 + 5 * np.arange(6)])
    fit = mc.cluster(np.vstack([SAMPLE[:, :2], strays]), 0.8)
    first, second = np.argsort(fit.sizes)[-2:]
    assert abs(first - second) == len(CLUSTER_COLORS)
    colors = mc.plot(fit).collections[-1].get_facecolors()
    assert colors[0].tolist() != colors[499].tolist()


@pytest.mark.parametrize("d", [1, 2, 3])
def test_column_names_stay_plain_text(d):
    names = [r"$\nonsense{$", "<b>$x_1$", r"$a^^b$"][:d]
    axes = np.ravel(
        mc.plot(mc.cluster(pd.DataFrame(SAMPLE[:, :d], columns=names), 1.0))
    )
    axes[0].figure.canvas.draw()  # Raises if a name is parsed as mathematics.
    shown = {text for ax in axes for text in (ax.get_xlabel(), ax.get_ylabel())}
    assert shown >= set(names)


def test_a_raw_sample_is_refused_with_the_remedy():
    with pytest.raises(TypeError, match=r"plot\(cluster\(sample\)\)"):
        mc.plot(TWO)


@pytest.mark.parametrize("bandwidth", ["pi1", "auto"])
@pytest.mark.parametrize(("d", "few"), [(1, 50), (2, 50), (1, 12)])
def test_a_small_far_cluster_is_in_the_picture(d, few, bandwidth):
    x = np.random.default_rng(1).normal(size=(1000, d))
    x[:few, 0] += 40
    low, high = mc.plot(mc.cluster(x, bandwidth)).get_xlim()
    assert low < -2 and high > 41


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e4, 1e9)])
def test_a_mode_tree_fits_any_scale_and_leaves_out_a_stray(scale, shift):
    ax = mc.plot_mode_tree(np.append(TWO, 1e6) * scale + shift)
    low, high = (np.array(ax.get_xlim()) - shift) / scale
    assert -8 < low < TWO.min() and TWO.max() < high < 14
    assert "1 far point" in ax.get_title("right")
    starts = np.array(ax.collections[0].get_segments())[:, 0]
    bandwidths, counts = np.unique(starts[:, 1], return_counts=True)
    assert counts[-1] == 1 and counts[0] > 2
    h = bandwidths[len(bandwidths) // 2]
    exact = mc.cluster(TWO * scale + shift, h).modes
    assert np.allclose(starts[starts[:, 1] == h, 0], exact, rtol=0, atol=h / 20)


def test_a_mode_tree_needs_one_column_with_spread():
    with pytest.raises(ValueError, match="one column"):
        mc.plot_mode_tree(SAMPLE)
    with pytest.raises(ValueError, match="no spread"):
        mc.plot_mode_tree([2, 2])


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (np.random.default_rng(2).normal([0, 3] * 200), {"bandwidth": "auto"}),
        (TWO.round(), {"bandwidth": "auto"}),
        (mc.datasets.load("galaxies")["velocity"], {"bandwidth": "auto"}),
        (mc.datasets.load("galaxies")["velocity"], {"bandwidth": "likely"}),
        (TWO, {"n_clusters": 4}),
        (TWO, {"bandwidth": 0.1, "n_clusters": 2}),
        (np.exp(TWO / 2), {"min_size": 40}),
    ],
)
def test_the_curve_has_one_hill_to_a_cluster_and_keeps_its_mass(x, options):
    fit = mc.cluster(x, **options)
    grid, drawn = mc.plot(fit).lines[0].get_data()
    peaks = grid[find_peaks(drawn, prominence=drawn.max() / 1e6)[0]]
    assert fit.predict(peaks).tolist() == list(range(len(fit.modes)))
    assert np.trapezoid(drawn, grid) == pytest.approx(1, abs=0.01)


def test_a_levelled_hill_is_owned_up_to_and_shown_by_a_histogram():
    plain, merged = (mc.plot(mc.cluster(TWO, 0.6, n_clusters=k)) for k in (2, 1))
    assert not plain.get_title("right") and not plain.patches
    assert "levelled" in merged.get_title("right")
    heights, edges, _ = merged.patches[0].get_data()
    assert np.interp(3, edges[1:], heights) < np.interp(6, edges[1:], heights) / 3


@pytest.mark.parametrize("how", [0.6, "auto", "likely"])
@pytest.mark.parametrize("k", [1, 2])
def test_contours_ring_only_the_hills_that_are_clusters(how, k):
    fit = mc.cluster(SAMPLE[:, :2], how, n_clusters=k)
    ax = mc.plot(fit)
    assert len(ax.collections[0].allsegs[3]) == k
    assert ("levelled" in ax.get_title("right")) == (k == 1)


def test_intervals_are_bands_and_doubtful_ones_are_striped():
    errors = mc.cluster(np.append(TWO, 13), 0.6).uncertainty(level=0.9)
    ax = mc.plot(errors)
    assert "90% intervals, striped" in ax.get_title("right")
    assert [bool(band.get_hatch()) for band in ax.patches] == [False, True]
    corners = [
        b.get_patch_transform().transform(b.get_path().vertices) for b in ax.patches
    ]
    ends = [(each[:, 0].min(), each[:, 0].max()) for each in corners]
    np.testing.assert_allclose(ends, errors.intervals)


@pytest.mark.parametrize("d", [2, 3])
def test_doubtful_points_are_hollow(d):
    errors = mc.cluster(SAMPLE[:, :d], 0.8).uncertainty()
    faces = np.ravel(mc.plot(errors))[0].collections[-1].get_facecolors()
    hollow = (faces == 1).all(axis=1)
    assert hollow.any() and (hollow == (errors.certainty < 0.9)).all()
