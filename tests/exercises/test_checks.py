"""Try every coding exercise's checks on wrong answers and on right ones.

The answers are in answers_01.py and so on, with a class for each exercise. A function
named wrong_... makes one mistake, and one named right_... takes an unusual route. They
are model-written, from the exercise's text alone. Write new ones in the same way,
without reading the check or the solution, or they will share its blind spots.

For one chapter, run `pytest tests/exercises -k 04`. Add `-rP` to read the advice.
"""

import runpy
from functools import cache
from pathlib import Path

import pytest

from .coding import read_exercises, run_needed

HERE = Path(__file__).parent
EXERCISES = read_exercises(HERE.parents[1])
CLASSES = [
    each
    for path in sorted(HERE.glob("answers_*.py"))
    for each in runpy.run_path(str(path)).values()
    if isinstance(each, type) and hasattr(each, "label")
]
ANSWERS = {each.label: vars(each) for each in CLASSES}


def names(label, kind):
    return [name for name in ANSWERS.get(label, ()) if name.startswith(f"{kind}_")]


def cases(kind):
    return [
        pytest.param(label, name, check, id=f"{each.chapter}-{label}-{name}-{check}")
        for label, each in EXERCISES.items()
        for name in names(label, kind)
        for check in each.checks
    ]


@cache
def namespace_of(label):
    return run_needed(EXERCISES[label].cells, EXERCISES[label].checks)


@pytest.fixture
def verdict(label, name, check, capsys, monkeypatch):
    """Return what the check prints, and the advice of each `expect` that failed."""
    namespace, advice = namespace_of(label), []
    expect = namespace["expect"]

    def watched(holds, otherwise):
        if not holds:
            advice.append(otherwise)
        expect(holds, otherwise)

    monkeypatch.setitem(namespace, "expect", watched)
    capsys.readouterr()
    namespace[check](ANSWERS[label][name])
    return capsys.readouterr().out.strip(), advice


@pytest.mark.parametrize(
    "label", EXERCISES, ids=lambda label: f"{EXERCISES[label].chapter}-{label}"
)
def test_exercise_has_its_answers(label):
    assert len(names(label, "wrong")) >= 2
    assert len(names(label, "right")) >= 1


def test_answers_belong_to_one_exercise_each():
    assert len(ANSWERS) == len(CLASSES)
    assert not ANSWERS.keys() - EXERCISES.keys()


@pytest.mark.parametrize(("label", "name", "check"), cases("wrong"))
def test_mistake_gets_advice(verdict):
    printed, advice = verdict
    print(printed)
    assert printed.startswith("Not yet."), "The check accepts a wrong answer."
    assert advice and advice[-1].strip() in printed, "A crash is not advice."


@pytest.mark.parametrize(("label", "name", "check"), cases("right"))
def test_other_method_passes(verdict):
    printed, _ = verdict
    assert printed.startswith("Passed."), printed


def test_only_the_needed_statements_run():
    cells = [
        "size = 1 / 0\nrows = []\nsize = 2",
        "def total():\n    return sum(rows) + later",
        "for i in range(size):\n    rows.append(i + 1)\nunused = 1 / 0",
        "later = 10",
    ]
    assert run_needed(cells, ["total"])["total"]() == 13
