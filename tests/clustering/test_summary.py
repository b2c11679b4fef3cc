"""What a clustering prints."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import modalclust as mc

rng = np.random.default_rng(0)
TWO = np.concatenate([rng.normal(0, 1, 300), rng.normal(6, 1, 200)])


def test_the_whole_text():
    fit = mc.cluster(pd.Series([1.0, 1.0, 1.0, 9.0], name="mass"), 0.5)
    *lines, advice = repr(fit).splitlines()
    assert "1 of these 2 clusters lacks support" in advice
    assert lines == [
        "Modal clustering of 4 points: 2 clusters",
        "Bandwidth h = 0.5 (given)",
        "cluster  mode of mass  size  share  evidence",
        f"      0          1.00     3  75.0%       {fit.evidence[0]:.1f}",
        "      1          9.00     1  25.0%       0.0",
        "Cuts between clusters: 5.01",
        "Evidence: the peak's height above its highest pass, in standard errors.",
    ]


@pytest.mark.parametrize("method", mc.SELECTORS)
def test_it_says_how_the_bandwidth_was_chosen(method):
    fit = mc.cluster(TWO, method)
    assert f'h = {fit.bandwidth:.4g} ("{method}", the ' in repr(fit)


def test_notes_and_matrices_appear_in_both_forms():
    sample = np.column_stack([np.append(TWO, 1e6), np.append(TWO[::-1] % 1, 0)])
    fit = mc.cluster(sample)
    assert fit.notes
    for summary in (repr(fit), fit._repr_html_()):
        assert fit.notes[0] in summary
        assert f"H = [[{fit.bandwidth[0, 0]:.4g}, {fit.bandwidth[0, 1]:.4g}]" in summary


@pytest.mark.parametrize("x", [TWO + 1.7e9, TWO * 1e-9, TWO * 1e9, TWO * 1e40, [0.7]])
def test_printed_modes_are_within_a_tenth_of_a_bandwidth(x):
    fit = mc.cluster(x)
    lines = repr(fit).splitlines()[3 : 3 + len(fit.modes)]
    printed = [float(line.split()[1]) for line in lines]
    np.testing.assert_allclose(printed, fit.modes, rtol=0, atol=fit.bandwidth / 10)


def test_hundreds_of_clusters_still_make_a_short_summary():
    fit = mc.cluster(np.append(np.arange(300.0), [150.0] * 700), 0.1)
    lines = repr(fit).splitlines()
    assert len(lines) == 20
    assert lines[-6].split()[:4] == ["150", "150.00", "701", "70.1%"]
    assert "288 more clusters of at most 1 point, 28.8%" in lines[-5]
    assert lines[-4].startswith("Cuts between clusters: 0.50, 1.50, ")
    assert lines[-4].endswith(" and 287 more") and ".uncertainty()" in lines[-2]


def test_column_names_stay_plain_text_in_html():
    name = r"<b>$x_1$ & \(y\)"
    page = ElementTree.fromstring(mc.cluster(pd.Series(TWO, name=name))._repr_html_())
    assert f"mode of {name}" in "".join(page.itertext())
    assert page.find(".//b") is None
    assert all(piece.count("$") < 2 for piece in page.itertext())
