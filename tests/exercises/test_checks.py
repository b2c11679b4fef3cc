"""Try every coding exercise's checks on wrong answers and on right ones.

The answers are in answers_01.py and so on, with a class for each exercise. A function
named wrong_... makes one mistake, and one named right_... takes an unusual route. They
are model-written, from the exercise's text alone. Write new ones in the same way,
without reading the check or the solution, or they will share its blind spots. Where
advice could easily blame the wrong thing, `mentions` gives a word that it must hold.

For one chapter, run `pytest tests/exercises -k 04`. Add `-rP` to read the advice.
"""

import re
import runpy
from functools import cache
from pathlib import Path

import pytest

from booktools.course.needs import as_cell, needed, statements
from booktools.exercises import read_exercises
from booktools.pages import read_chapters

HERE = Path(__file__).parent
CODING = [
    (f"{chapter.number:02}-{exercise.label}", exercise)
    for chapter in read_chapters(HERE.parents[1])
    for exercise in read_exercises(chapter.text)
    if exercise.asks_for_code
]
EXERCISES = {exercise.label: exercise for _, exercise in CODING}
CLASSES = [
    each
    for path in sorted(HERE.glob("answers_*.py"))
    for each in runpy.run_path(str(path)).values()
    if isinstance(each, type) and hasattr(each, "label")
]
ANSWERS = {each.label: vars(each) for each in CLASSES}


def names(label, kind):
    return [name for name in ANSWERS.get(label, ()) if name.startswith(f"{kind}_")]


def checks(exercise):
    """Return the names of the visible check and, if there is one, the hidden test."""
    name = re.search(r"^check_(\w+)\(", exercise.code["starter"], re.MULTILINE)[1]
    return [f"check_{name}"] + [f"hidden_{name}"] * ("hidden" in exercise.code)


def cases(kind):
    return [
        pytest.param(exercise.label, name, check, id=f"{title}-{name}-{check}")
        for title, exercise in CODING
        for name in names(exercise.label, kind)
        for check in checks(exercise)
    ]


@cache
def namespace_of(label):
    """Run just the statements of the chapter that the checks depend on."""
    exercise, namespace = EXERCISES[label], {}
    own = exercise.code["check"], exercise.code.get("hidden", "")
    code = statements(*exercise.earlier_code, *own)
    exec(as_cell(needed(code, set(checks(exercise)))), namespace)
    return namespace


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


@pytest.mark.parametrize("label", EXERCISES, ids=[title for title, _ in CODING])
def test_exercise_has_its_answers(label):
    assert len(names(label, "wrong")) >= 2
    assert len(names(label, "right")) >= 1


def test_answers_belong_to_one_exercise_each():
    assert len(ANSWERS) == len(CLASSES)
    assert not ANSWERS.keys() - EXERCISES.keys()


@pytest.mark.parametrize(("label", "name", "check"), cases("wrong"))
def test_mistake_gets_advice(verdict, label, name, check):
    printed, advice = verdict
    print(printed)
    assert printed.startswith("Not yet."), "The check accepts a wrong answer."
    assert advice and advice[-1].strip() in printed, "A crash is not advice."
    if check.startswith("check_"):
        assert ANSWERS[label].get("mentions", {}).get(name, "") in advice[-1]


@pytest.mark.parametrize(("label", "name", "check"), cases("right"))
def test_other_method_passes(verdict):
    printed, _ = verdict
    assert printed.startswith("Passed."), printed
