"""A false claim stops the build and nbval, and only informs a reader."""

import statistics

import pytest

from modalclust.teaching import checker, claim, expect


@pytest.fixture(autouse=True)
def as_a_reader(monkeypatch):
    monkeypatch.delenv("MODALCLUST_STATIC", raising=False)
    monkeypatch.delenv("MODALCLUST_CLAIMS", raising=False)


@pytest.mark.parametrize("holds", [False, lambda: False, lambda: [][2]])
def test_a_reader_is_told_the_sentence(holds, capsys):
    claim(holds, "there are three hills")
    assert "no longer holds: “there are three hills”" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MODALCLUST_STATIC", "1"),
        ("MODALCLUST_CLAIMS", "strict"),
        ("PYTEST_CURRENT_TEST", "01-modes.ipynb::Cell 0 (setup)"),
    ],
)
def test_the_build_and_nbval_fail(name, value, monkeypatch):
    monkeypatch.setenv(name, value)
    claim(lambda: True, "there are two hills")
    with pytest.raises(AssertionError, match="three hills"):
        claim(False, "there are three hills")


def test_a_check_reports_each_way_to_fail(capsys):
    @checker
    def check(double):
        expect(double(0) == 0, "Look at zero.")

    def starter(x):
        raise NotImplementedError

    for answer in (starter, lambda x: 1 / x, lambda x: 1, lambda x: 2 * x):
        check(answer)
    unwritten, raised, wrong, right = capsys.readouterr().out.splitlines()
    assert unwritten.startswith("Not yet. Replace")
    assert "ZeroDivisionError" in raised
    assert (wrong, right) == ("Not yet. Look at zero.", "Passed.")


def test_an_exception_gives_the_students_own_line(capsys):
    @checker
    def check(apply):
        expect(apply(lambda x: 1 / x) > 0, "Return a positive number.")

    def helper():
        return statistics.mean([])

    def through_a_library(shape):
        return helper()

    def through_the_check(shape):
        return shape(0)

    for answer in (through_a_library, through_the_check, lambda shape: None):
        check(answer)
    library, callback, result = capsys.readouterr().out.splitlines()
    line = helper.__code__.co_firstlineno + 1
    assert library.endswith(f"(line {line}, in helper: return statistics.mean([]))")
    assert callback.endswith("in through_the_check: return shape(0))")
    assert "TypeError" in result and "what it returns" in result
