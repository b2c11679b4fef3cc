"""The progress line, on a clock that the tests turn by hand."""

import sys
from types import SimpleNamespace

import pytest

import modalclust as mc
from modalclust import _progress
from modalclust._progress import progress


@pytest.fixture
def clock(monkeypatch, capsys):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(_progress, "monotonic", lambda: clock.now)
    monkeypatch.delenv("MODALCLUST_STATIC", raising=False)
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: True, raising=False)
    return clock


def work(clock, seconds):
    with progress("outer"), progress("inner", 4) as advance:
        for _ in range(4):
            clock.now += seconds / 4
            advance(1)


def test_a_short_call_is_silent(clock, capsys):
    work(clock, 1.9)
    work(clock, 1.9)
    assert capsys.readouterr() == ("", "")


def test_a_long_call_shows_its_stages_and_wipes_them(clock, capsys):
    work(clock, 4)
    out, err = capsys.readouterr()
    first, _, last, wiped = filter(None, err.split("\r"))
    assert first == "outer, inner 50% (2 s)"
    assert (wiped, out) == (" " * len(last), "")


def test_the_built_book_shows_none(clock, capsys, monkeypatch):
    monkeypatch.setenv("MODALCLUST_STATIC", "1")
    work(clock, 60)
    assert capsys.readouterr() == ("", "")


def test_an_interruption_leaves_no_stage_behind(clock, capsys):
    with pytest.raises(KeyboardInterrupt), progress("stopped"):
        raise KeyboardInterrupt
    work(clock, 4)
    assert "stopped" not in capsys.readouterr().err


@pytest.mark.parametrize("shell", [None, SimpleNamespace(kernel=object())])
def test_a_notebook_shows_it_and_a_log_does_not(clock, capsys, monkeypatch, shell):
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: False)
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    work(clock, 4)
    assert ("inner 50%" in capsys.readouterr().err) == (shell is not None)


def test_reading_a_long_file_shows_each_stage(clock, capsys, monkeypatch):
    monkeypatch.setattr(_progress, "DELAY", 0)
    monkeypatch.setattr(_progress, "REFRESH", 0)
    mc.read_sample(b"mass\n" + b"1.5\n" * 40_000)
    shown = capsys.readouterr().err
    assert "reading, rows 50%" in shown and "reading, mass 50%" in shown
