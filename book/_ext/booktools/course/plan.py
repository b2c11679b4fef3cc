"""Read the teacher's choice of exercises and points."""

import difflib
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ..exercises import Exercise, read_exercises
from ..pages import read_chapters

PLAN = "book/course.yml"


@dataclass(frozen=True)
class Task:
    """An exercise and its points. None means that it has no such part."""

    exercise: Exercise
    code: float | None
    written: float | None

    @property
    def points(self) -> float:
        return (self.code or 0) + (self.written or 0)


@dataclass(frozen=True)
class Week:
    name: str
    title: str
    tasks: list[Task]


def all_exercises(root: Path) -> dict[str, Exercise]:
    found = [e for chapter in read_chapters(root) for e in read_exercises(chapter.text)]
    return {exercise.label: exercise for exercise in found}


def read_plan(root: Path) -> list[Week]:
    """Return the weeks, or raise a ValueError that says what to mend in the file."""
    try:
        plan = yaml.safe_load((root / PLAN).read_text("utf-8"))
        if not isinstance(plan, dict):
            raise ValueError("it lists no weeks")
        exercises = all_exercises(root)
        return [_week(str(name), entry, exercises) for name, entry in plan.items()]
    except (ValueError, yaml.YAMLError) as problem:
        raise ValueError(f"{PLAN}: {problem}") from None


def _week(name: str, entry: Any, exercises: dict[str, Exercise]) -> Week:
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError(f"{name!r} names a folder, so use only letters, digits and -")
    listed = entry.get("exercises") if isinstance(entry, dict) else None
    if not listed or not isinstance(listed, dict):
        raise ValueError(f"{name} needs `exercises:`, and under it `label: points`")
    tasks = []
    for label, points in listed.items():
        if label not in exercises:
            near = difflib.get_close_matches(str(label), exercises, n=1)
            advice = f". Did you mean {near[0]}?" if near else ""
            raise ValueError(f"no exercise has the label {label}{advice}")
        tasks.append(_task(exercises[label], points))
    return Week(name, str(entry.get("title", name)), tasks)


def _task(exercise: Exercise, points: Any) -> Task:
    parts = ["code", "written"] if exercise.asks_for_code else ["written"]
    points = points if isinstance(points, dict) else {parts[0]: points}
    if parts[0] not in points or set(points) - set(parts):
        form = ", ".join(f"{part}: 2" for part in parts)
        raise ValueError(f"give the points of {exercise.label} as {{{form}}}")
    for value in points.values():
        if type(value) not in (int, float) or not 0 <= value < math.inf:
            raise ValueError(f"{exercise.label} cannot have {value!r} points")
    unmarked = 0 if exercise.asks_for_words else None
    return Task(exercise, points.get("code"), points.get("written", unmarked))
