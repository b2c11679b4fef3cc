"""The welcome page's live figure computes what the library does, for every reader."""

import numpy as np
import pytest
from scipy import stats

import modalclust as mc
from modalclust import studies

NODE = 1 / 32  # of a bandwidth: in an empty gap, a valley is placed no more finely
STATE = """() => ({...playground, sample: [...playground.sample], own: null,
    valleys: playground.ladder.map((h) => Maths.estimate(playground.sample, h).valleys)
})"""


def visit(tab, site):
    tab.goto((site / "book" / "welcome.html").as_uri())
    tab.wait_for_selector("#playground .cluster")
    return tab


@pytest.fixture
def page(tab, site):
    yield visit(tab, site)
    assert not tab.problems


def part(page, name):
    return page.locator(f'#playground [data-part="{name}"]')


def hills(page):
    return page.evaluate("playground.hills")


def mixture(state):
    weights, means, sds = (
        np.array([hill[key] for hill in state["hills"]])
        for key in ("weight", "mean", "sd")
    )
    return mc.NormalMixture(weights, means, sds**2)


def press(page, target, key, times=1):
    target.focus()
    for _ in range(times):
        page.keyboard.press(key)


def hold_against_the_library(page):
    state = page.evaluate(STATE)
    model, x, ladder = mixture(state), state["sample"], state["ladder"]
    assert state["truth"] == pytest.approx(model.partition.boundaries, abs=1e-9)
    assert state["aedm"] == pytest.approx(mc.aedm(model, len(x), ladder), rel=1e-7)
    rice = mc.rice_edm(model, len(x), ladder)
    assert state["rice"] == pytest.approx(rice, rel=0.02, abs=1e-5)
    assert stats.kstest(x, model.cdf).pvalue > 1e-4
    for h, valleys, distance in zip(
        ladder, state["valleys"], state["distances"], strict=True
    ):
        fit = mc.cluster(x, h)
        assert valleys == pytest.approx(fit.partition.boundaries, abs=h * NODE)
        for clusters, error in [(fit, 1e-3), (mc.Partition(valleys), 1e-6)]:
            assert abs(distance - mc.distance_in_measure(model, clusters)) < error
    k = int(part(page, "h").input_value())
    shown = part(page, "verdict").inner_text()
    assert shown.startswith(f"{len(state['valleys'][k]) + 1} cluster")
    share = float(shown.split("Mislabelled: ")[1].split("%")[0]) / 100
    assert share == pytest.approx(state["distances"][k], rel=0.05, abs=1e-9)


def test_valleys_and_distances_are_the_library_s(page):
    handles = page.locator("#playground .handle")
    changes = [
        (part(page, "resample"), "Enter", 1),
        (part(page, "n"), "Home", 1),
        (part(page, "add"), "Enter", 2),
        (part(page, "n"), "End", 1),
        (handles.nth(1), "ArrowLeft", 9),
        (part(page, "n"), "ArrowLeft", 4),
        (part(page, "remove"), "Enter", 3),
        (handles.nth(2), "ArrowRight", 20),
        (part(page, "remove"), "Enter", 2),
    ]
    hold_against_the_library(page)
    for change in changes:
        before = page.evaluate("playground.sample.join()")
        press(page, *change)
        assert page.evaluate("playground.sample.join()") != before
        hold_against_the_library(page)
    assert page.url.endswith("welcome.html")  # the arrow keys turned no page


@pytest.mark.parametrize("n", [100, 10_000])
def test_rice_s_formula_is_the_library_s_on_nearly_merged_hills(page, n):
    script = "([hills, n, h]) => riceEdm(hills, Maths.trueValleys(hills), n, h)"
    h = np.geomspace(0.1, 2, 12).tolist()
    for model in map(studies.random_mixture, range(15)):
        parts = zip(model.weights, model.means, np.sqrt(model.variances), strict=True)
        drawn = [{"weight": w, "mean": mean, "sd": sd} for w, mean, sd in parts]
        found = page.evaluate(script, [drawn, n, h])
        assert found == pytest.approx(mc.rice_edm(model, n, h), rel=0.02)


def test_the_curve_is_the_mean_of_the_samples_so_far(page):
    seen = [page.evaluate("playground.distances")]
    for _ in range(3):
        part(page, "resample").click()
        seen.append(page.evaluate("playground.distances"))
    assert page.evaluate("playground.totals") == pytest.approx(np.sum(seen, axis=0))
    assert "Mean of 4 samples" in part(page, "verdict").inner_text()
    part(page, "run").click()
    page.wait_for_function("playground.drawn > 8")
    part(page, "run").click()
    press(page, part(page, "n"), "ArrowLeft")
    assert "Mean of 1 sample " in part(page, "verdict").inner_text()


def test_a_hill_follows_the_mouse(page):
    handle, before = page.locator("#playground .handle").first, hills(page)[0]
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 24, box["y"] + 46, steps=3)
    after = handle.bounding_box()
    page.mouse.up()
    assert (after["x"], after["y"]) == pytest.approx(
        (box["x"] - 40, box["y"] + 30), abs=1.5
    )
    assert hills(page)[0]["mean"] < before["mean"]
    assert hills(page)[0]["weight"] < before["weight"]
    hold_against_the_library(page)


def test_a_hill_follows_a_finger_on_a_phone(browser, site):
    size = {"width": 360, "height": 740}
    page = visit(browser.new_page(viewport=size, has_touch=True, is_mobile=True), site)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    handle, before = page.locator("#playground .handle").first, hills(page)[0]
    handle.tap()
    box, screen = handle.bounding_box(), page.context.new_cdp_session(page)
    for kind, shift in [("Start", 0), ("Move", 20), ("Move", 30), ("End", None)]:
        touches = (
            [] if shift is None else [{"x": box["x"] + 16 - shift, "y": box["y"] + 16}]
        )
        event = {"type": f"touch{kind}", "touchPoints": touches}
        screen.send("Input.dispatchTouchEvent", event)
    page.wait_for_function(f"playground.hills[0].mean < {before['mean'] - 0.5}")
    part(page, "resample").tap()
    assert "Mean of 2 samples" in part(page, "verdict").inner_text()
    page.close()


def paste(page, text, *, decimal_commas=False):
    page.locator("#playground details").evaluate("box => box.open = true")
    part(page, "text").fill(text)
    part(page, "commas").set_checked(decimal_commas)
    part(page, "read").click()
    return part(page, "message").inner_text()


@pytest.mark.parametrize("scale", [1e-6, 1, 1e7])
def test_pasted_numbers_are_clustered_as_the_library_does(page, scale):
    x = scale * np.append(mc.datasets.load("faithful")["eruptions"] + 1000, 1e5)
    assert "Read 273 numbers" in paste(page, "minutes\n" + "\n".join(map(str, x)))
    state = page.evaluate(STATE)
    for h, valleys in zip(state["ladder"], state["valleys"], strict=True):
        expected = mc.cluster(x, h).partition.boundaries
        assert valleys == pytest.approx(expected, abs=h * NODE)
    assert "1 far point" in part(page, "verdict").inner_text()
    part(page, "back").click()
    hold_against_the_library(page)


def test_doubtful_text_is_refused_and_kept(page):
    for text, complaint in [
        ("1,5\n2,5\n7,25", "could be one number or two"),
        ("1\n2\n<b>3</b>", "“<b>3</b>” on line 3 is not a number"),
        ("NaN\n1\n2", "line 1 is not a number"),
        ("4 4 4", "two different numbers"),
        ("", "two different numbers"),
    ]:
        assert complaint in paste(page, text)
        assert part(page, "text").input_value() == text
    for text, commas in [("1,5\n2,5\n−7,25", True), ("[1.5,2.5, -7.25]", False)]:
        paste(page, text, decimal_commas=commas)
        assert page.evaluate("[...playground.sample]") == [-7.25, 1.5, 2.5]
