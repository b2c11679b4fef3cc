"""A chapter's exercises, taken apart, and a page without their solutions."""

import re
from dataclasses import dataclass, field

from .syntax import Block, split

SOLUTION = re.compile(
    r"^(?:`{3,}|:{3,})\{solution-start\}.*?\{solution-end\}\s*(?:`{3,}|:{3,}) *\n?",
    re.MULTILINE | re.DOTALL,
)
ASKS_FOR_WORDS = re.compile(
    r"\?|\b(?i:show|find|derive|deduce|compare|explain|prove|say)\b"
)


@dataclass
class Exercise:
    """`code` maps check, hidden, starter and solution to the cell of that tag."""

    box: Block
    earlier_code: list[str]  # the chapter's own cells, and the checks, above it
    hint: Block | None = None
    code: dict[str, str] = field(default_factory=dict)
    solution: list[str | Block] = field(default_factory=list)

    @property
    def label(self) -> str:
        return str(self.box.options["label"])

    @property
    def asks_for_code(self) -> bool:
        return "starter" in self.code

    @property
    def asks_for_words(self) -> bool:
        return not self.asks_for_code or bool(ASKS_FOR_WORDS.search(self.box.body))


def read_exercises(text: str) -> list[Exercise]:
    """Return the exercises of a page's MyST text, in order."""
    found: list[Exercise] = []
    earlier_code: list[str] = []
    in_solution = False
    for part in split(text):
        name = part.name if isinstance(part, Block) else ""
        if name in ("solution-start", "solution-end"):
            in_solution = name == "solution-start"
        elif in_solution:
            found[-1].solution.append(part)
        if not isinstance(part, Block):
            continue
        if name == "exercise":
            found.append(Exercise(part, earlier_code.copy()))
        elif name == "hint" and found:
            found[-1].hint = part
        elif name == "code-cell":
            role = _role(part)
            if role:
                found[-1].code[role] = part.body
            if role in ("", "check") and not in_solution:
                earlier_code.append(part.body)
    return found


def without_solutions(text: str) -> str:
    return SOLUTION.sub("", text)


def _role(cell: Block) -> str:
    roles = [tag for tag in cell.options.get("tags", []) if tag.startswith("exercise-")]
    return str(roles[0]).removeprefix("exercise-") if roles else ""
