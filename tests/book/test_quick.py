"""`make quick` finds the tests that bear on a file."""

import subprocess
from pathlib import Path

import pytest

from booktools.quick import changed_files, pytest_arguments

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("lib/modalclust/_theory/folded_normal.py", "tests/theory"),
        ("lib/modalclust/teaching.py", "tests/test_teaching.py"),
        ("lib/modalclust/_checks.py", "tests/clustering"),
        ("book/04-theorem.md", "04-"),
        ("book/course.yml", "tests/book/test_sheets.py"),
        ("tests/exercises/answers_01.py", "tests/exercises"),
    ],
)
def test_a_file_leads_to_its_tests(file, wanted):
    arguments = pytest_arguments(ROOT, Path(file))
    assert wanted in arguments
    assert all((ROOT / each).exists() for each in arguments if "/" in each)


def test_changed_and_new_files_are_found(tmp_path):
    for name in ["kept", "changed", "deleted"]:
        (tmp_path / name).write_text("old")
    for step in ["init -q", "add .", "-c user.name=a -c user.email=a commit -qm Start"]:
        subprocess.run(["git", *step.split()], cwd=tmp_path, check=True)
    (tmp_path / "deleted").unlink()
    for name in ["changed", "a new file"]:
        (tmp_path / name).write_text("new")
    assert changed_files(tmp_path) == [Path("changed"), Path("a new file")]
