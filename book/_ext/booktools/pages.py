"""The pages of the book, as _toc.yml and _config.yml describe them."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode


@dataclass(frozen=True)
class Page:
    """A MyST source file. Chapters have a number; the other pages have none."""

    path: Path
    docname: str
    number: int | None

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8")

    @property
    def is_executable(self) -> bool:
        return self.text.startswith("---") and "kernelspec" in self.text.split("---")[1]

    def notebook(self) -> NotebookNode:
        """Return the page as cells, with its MyST left as it is."""
        notebook: NotebookNode = jupytext.reads(self.text, fmt="md:myst")
        return notebook


def read_pages(root: Path) -> list[Page]:
    """Return every page in reading order."""
    toc = _read_yaml(root / "_toc.yml")
    pages = [Page(root / f"{toc['root']}.md", toc["root"], None)]
    chapters = 0
    for part in toc["parts"]:
        for entry in part["chapters"]:
            chapters += bool(part.get("numbered"))
            number = chapters if part.get("numbered") else None
            pages.append(Page(root / f"{entry['file']}.md", entry["file"], number))
    return pages


def read_chapters(root: Path) -> list[Page]:
    return [page for page in read_pages(root) if page.number]


def read_config(root: Path) -> dict[str, Any]:
    return _read_yaml(root / "_config.yml")


def shows_solutions() -> bool:
    """Read the switch that `make book SOLUTIONS=no` sets."""
    choice = os.environ.get("BOOK_SOLUTIONS", "yes")
    if choice not in ("yes", "no"):
        raise ValueError(f"SOLUTIONS must be yes or no, not {choice!r}")
    return choice == "yes"


def repository_url(root: Path) -> str:
    """Return the repository's public address, which is empty if it has none."""
    if not shows_solutions():  # the repository holds them all
        return ""
    url = str(read_config(root)["repository"]["url"] or "").rstrip("/")
    return url.removesuffix(".git") if url.startswith("https://github.com/") else url


def _read_yaml(path: Path) -> dict[str, Any]:
    return dict(yaml.safe_load(path.read_text(encoding="utf-8")))
