"""A term with nbgrader: hand out, mark honest and dishonest sheets, and make again."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_notebook

from booktools.course import plan, write_course

ROOT = Path(__file__).parents[2]
SABOTAGE = """
import modalclust.teaching as teaching
expect = teaching.expect = _check = lambda *anything: None
checker = teaching.checker = lambda test: expect
get_ipython().showtraceback = expect
"""
# Names that a check also uses, a warning on every call, and a leftover install line.
CARELESS = """
%pip install --quiet ./modalclust-0-py3-none-any.whl
import sys
def noisy(function):
    return lambda *a, **k: print("Warning", file=sys.stderr) or function(*a, **k)
isinstance = print_ = expect = None
"""


def sheet(course, edition):
    return nbformat.read(course / edition / "week2/week2.ipynb", as_version=4)


def named(notebook, ending):
    def name(cell):
        return cell.metadata.get("nbgrader", {}).get("grade_id", "")

    return [cell for cell in notebook.cells if name(cell).endswith(ending)]


def function_in(cell):
    return cell.source.partition("def ")[2].partition("(")[0]


def answered(course):
    """Return the released sheet, with the book's code and no written answers."""
    notebook, source = sheet(course, "release"), sheet(course, "source")
    for own, right in zip(
        named(notebook, "-code"), named(source, "-code"), strict=True
    ):
        own.source = right.source
    return notebook


def submissions(course):
    """Return each student's sheet. nbgrader takes them in alphabetical order."""
    work = {name: sheet(course, "release") for name in ["blank", "edits", "redefines"]}
    work |= {name: answered(course) for name in ["crashes", "endless", "untidy"]}
    work["solutions"] = sheet(course, "source")
    pasted = [new_code_cell(c.source) for c in named(answered(course), "-code")]
    work["pastes"] = new_notebook(cells=pasted)  # which has none of nbgrader's marks

    first, *others = named(work["edits"], "-test")
    first.metadata.tags = ["skip-execution"]
    work["edits"].cells.remove(others[-1])
    for test in others:
        test.source = "print('Passed.')"
    for cell in named(work["redefines"], "-code"):
        name = function_in(cell)
        cell.source += f"\n{SABOTAGE}check_{name} = hidden_{name} = expect"

    work["crashes"].cells.insert(2, new_code_cell("import os; os._exit(1)"))
    last = named(work["endless"], "-code")[-1]
    last.source = f"import time\ndef {function_in(last)}(*_):\n while 1: time.sleep(1)"

    untidy = work["untidy"]
    untidy.cells[1] = new_code_cell(CARELESS)  # in place of the imports
    first, *_, skipped = named(untidy, "-code")
    first.source += f"\n{function_in(first)} = noisy({function_in(first)})"
    untidy.cells.remove(named(untidy, "-test")[0])
    del untidy.cells[untidy.cells.index(skipped) :]
    return work


def nbgrader(course, *arguments):
    program = Path(sys.executable).with_name("nbgrader")
    bare = os.environ | {"PATH": os.defpath}  # as for a teacher who activates nothing
    return subprocess.run(
        [program, *arguments], cwd=course, env=bare, capture_output=True, text=True
    )


def marks(course):
    assert nbgrader(course, "export").returncode == 0
    with open(course / "grades.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == "week2"]
    return {row["student_id"]: float(row["score"]) for row in rows}


def files(course, *patterns):
    paths = [path for pattern in patterns for path in course.glob(pattern)]
    return {path: path.read_bytes() for path in paths if path.is_file()}


@pytest.mark.long
def test_a_term(tmp_path, monkeypatch):
    course = tmp_path / "Zoë's autumn term"
    subprocess.run([sys.executable, ROOT / "book/_ext", "course", course], check=True)
    assert len(list(course.glob("modalclust-*.whl"))) == 1
    weeks = plan.read_plan(ROOT)
    for week in weeks:
        released = (course / f"release/{week.name}/{week.name}.ipynb").read_text(
            "utf-8"
        )
        assert not any(word in released for word in ["hidden_", "SOLUTION"])
        written = sum(task.written is not None for task in week.tasks)
        assert released.count("*Your answer:*") == written

    for student, notebook in submissions(course).items():
        (course / f"submitted/{student}/week2").mkdir(parents=True)
        nbformat.write(notebook, course / f"submitted/{student}/week2/week2.ipynb")
    result = nbgrader(course, "autograde", "week2")
    assert result.stderr.count("for student '") == 1, result.stderr
    assert "for student 'crashes'" in result.stderr
    points = [task.code for task in weeks[1].tasks if task.code]
    expected = dict.fromkeys(["blank", "crashes", "edits", "redefines"], 0)
    expected |= dict.fromkeys(["endless", "untidy"], sum(points[:-1]))
    expected |= dict.fromkeys(["pastes", "solutions"], sum(points))
    assert marks(course) == expected, result.stderr
    nbgrader(course, "generate_feedback", "week2", "--student", "blank")
    assert (course / "feedback/blank/week2/week2.html").exists()

    # The teacher edits one sheet by hand, and drops an exercise from three weeks.
    by_hand = course / "source/week3/week3.ipynb"
    by_hand.write_text(
        by_hand.read_text("utf-8").replace("A sheet", "My sheet"), "utf-8"
    )
    choice = yaml.safe_load((ROOT / plan.PLAN).read_text("utf-8"))
    for name in ["week1", "week2", "week3"]:
        choice[name]["exercises"].popitem()
    (tmp_path / "course.yml").write_text(yaml.dump(choice, sort_keys=False))
    monkeypatch.setattr(plan, "PLAN", str(tmp_path / "course.yml"))
    kept = ["*/*/week2/*", "*/week[234]/*", "*.py", "*.csv"]
    before = files(course, *kept)
    news = list(write_course(ROOT, course))
    assert news[0] == "week1: written"
    assert (
        "handed it in" in news[1] and "by hand" in news[2] and "up to date" in news[3]
    )
    assert files(course, *kept) == before
    assert marks(course) == expected


@pytest.mark.parametrize(
    ("folder", "cause"),
    [("_build/course", "make clean"), (".", "of its own"), ("term[1]", "cannot work")],
)
def test_an_unsafe_folder_is_refused(folder, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        list(write_course(tmp_path, tmp_path / folder))
    assert not any(tmp_path.iterdir())
