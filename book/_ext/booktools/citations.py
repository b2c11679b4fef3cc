"""Author-year citations: their style on the web, and plain text for notebooks."""

from dataclasses import dataclass, field
from pathlib import Path

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Silverman (1986), as statisticians write it, for Silverman [1986]."""

    bracket_textual: BracketStyle = field(
        default_factory=lambda: BracketStyle(left="(", right=")")
    )
    bracket_parenthetical: BracketStyle = field(
        default_factory=lambda: BracketStyle(left="(", right=")", sep="; ")
    )


class Citations:
    """Writes author-year citations, and remembers which works were cited."""

    def __init__(self, path: Path) -> None:
        self._database = parse_file(path)
        self._cited: set[str] = set()

    def cite(self, keys: str, *, in_brackets: bool) -> str:
        works = [self._work(key.strip()) for key in keys.split(",")]
        if in_brackets:
            return f"({'; '.join(f'{names}, {year}' for names, year in works)})"
        return ", ".join(f"{names} ({year})" for names, year in works)

    def reference_list(self) -> list[str]:
        """Return a line for each work cited so far, in alphabetical order."""
        entries = [self._database.entries[key] for key in sorted(self._cited)]
        formatted = Style().format_entries(entries)
        return [entry.text.render(Backend()) for entry in formatted]

    def _work(self, key: str) -> tuple[str, str]:
        if key not in self._database.entries:
            raise ValueError(f"the bibliography has no entry {key!r}")
        self._cited.add(key)
        entry = self._database.entries[key]
        surnames = [
            Text.from_latex(" ".join(person.prelast_names + person.last_names))
            for person in entry.persons["author"]
        ]
        names = [surname.render(Backend()) for surname in surnames]
        who = f"{names[0]} *et al.*" if len(names) > 2 else " and ".join(names)
        return who, entry.fields["year"]
