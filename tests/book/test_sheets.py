"""Any exercise can go on a sheet, where it needs nothing but its own three cells."""

import re
from pathlib import Path

import pytest
import yaml

from booktools.course import cells, plan
from booktools.course.needs import as_cell, needed, statements
from booktools.course.sheet import Sheets
from booktools.exercises import read_exercises
from booktools.pages import read_chapters

ROOT = Path(__file__).parents[2]
EXERCISES = plan.all_exercises(ROOT)
CODING = [
    pytest.param(exercise.label, id=f"{chapter.number:02}-{exercise.label}")
    for chapter in read_chapters(ROOT)
    for exercise in read_exercises(chapter.text)
    if exercise.asks_for_code
]
GAP = re.compile(r"### BEGIN SOLUTION.*?### END SOLUTION", re.DOTALL)


@pytest.mark.parametrize("label", CODING)
def test_solution_passes_both_tests_and_the_starter_does_not(label, capsys):
    exercise, names = EXERCISES[label], {}
    set_up, answer = as_cell(cells.set_up(exercise)), cells.answer(exercise)
    test = cells.test(exercise, label)
    assert len(set_up.splitlines()) <= 40, f"it leans on too much:\n{set_up}"

    exec(f"{set_up}\n{GAP.sub('raise NotImplementedError', answer)}", names)
    with pytest.raises(NotImplementedError):
        exec(test, names)
    exec(f"{answer}\n{test}", names)
    assert capsys.readouterr().out.endswith("Passed.\n")


def test_every_exercise_fits_on_a_sheet():
    tasks = [
        plan.Task(each, 1 if each.asks_for_code else None, 1)
        for each in EXERCISES.values()
    ]
    sheet = Sheets(ROOT).notebook(plan.Week("all", "All", tasks))
    text = "\n".join(c.source for c in sheet.cells if c.cell_type == "markdown")
    assert len(re.findall(r"^## Exercise \d", text, re.MULTILINE)) == len(tasks)
    assert not re.findall(r"\{[a-z:]+\}`|```\{", text)


@pytest.mark.parametrize(
    ("code", "kept"),
    [
        ("a = 1; b = 2; x = a", "a = 1; x = a"),
        ("x = 1; x = 2", "x = 2"),
        ("x = 1; x += 2", "x = 1; x += 2"),
        ("k = 5; x = [k for k in (1, 2)]", "x = [k for k in (1, 2)]"),
        ("k = 5; x = {}; for k in 'ab': x[k] = 1", "x = {}; for k in 'ab': x[k] = 1"),
        ("x = []; x.append(1); print(x)", "x = []; x.append(1)"),
        ("a = 1; def x(a): return a + b; b = 2", "def x(a): return a + b; b = 2"),
        ("from os import sep, name; x = sep", "from os import sep; x = sep"),
    ],
)
def test_set_up_is_just_what_a_name_depends_on(code, kept):
    chosen = needed(statements(code.replace("; ", "\n")), {"x"})
    assert "; ".join(statement.source for statement in chosen) == kept


@pytest.mark.parametrize(
    ("exercises", "cause"),
    [
        ({"ex-gredy": 1}, "Did you mean ex-greedy"),
        ({"ex-two-normals": {"code": 1}}, "as {written: 2}"),
        ({"ex-greedy": {"written": 1}}, "as {code: 2, written: 2}"),
        ({"ex-greedy": {"code": -1}}, "cannot have -1 points"),
        ({"ex-greedy": None}, "cannot have None points"),
        (["ex-greedy"], "label: points"),
    ],
)
def test_a_fault_in_the_plan_is_named(exercises, cause, tmp_path, monkeypatch):
    path = tmp_path / "course.yml"
    path.write_text(yaml.dump({"week1": {"exercises": exercises}}))
    monkeypatch.setattr(plan, "PLAN", str(path))
    with pytest.raises(ValueError, match=re.escape(cause)):
        plan.read_plan(ROOT)
