"""Each chapter as a plain notebook, in a full edition and one for students."""

from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .citations import Citations
from .exercises import read_exercises
from .labels import collect_labels
from .markdown import Converter
from .package import colab_cell, install_note
from .pages import Page, read_config, read_pages, repository_url
from .syntax import Block, split


def file_name(chapter: Page, *, student: bool) -> str:
    return f"{chapter.name}{'-student' if student else ''}.ipynb"


class Editions:
    """Makes the notebooks of the book whose _toc.yml is in `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._config = read_config(root)
        self._labels = collect_labels(read_pages(root))

    def write(self, chapter: Page, folder: Path, *, student: bool) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / file_name(chapter, student=student)
        nbformat.write(self.notebook(chapter, student=student), path)

    def notebook(self, chapter: Page, *, student: bool) -> NotebookNode:
        source = chapter.notebook()
        citations = Citations(self._root / self._config["bibtex_bibfiles"][0])
        written = {e.label for e in read_exercises(chapter.text) if e.asks_for_words}
        converter = Converter(self._labels, citations)
        cells = list(_cells(source, converter, student, written))

        title, _, opening = cells[0].source.partition("\n")
        cells[0].source = opening.strip()
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        edition = "Student edition" if student else "Full edition, with solutions"
        cells.insert(
            0,
            new_markdown_cell(
                f"{title}\n\nChapter {chapter.number} of *{self._config['title']}*. "
                f"{edition}.\n\n{install_note(self._root, code)}"
            ),
        )
        if repository_url(self._root):
            cells.insert(1, new_code_cell(colab_cell(self._root, code)))
        if works := citations.reference_list():
            cells.append(new_markdown_cell("\n- ".join(["## References\n", *works])))

        for position, cell in enumerate(cells):
            cell.id = f"cell-{position}"  # the same source gives the same file
        metadata = {"kernelspec": source.metadata.kernelspec}
        notebook: NotebookNode = new_notebook(cells=cells, metadata=metadata)
        return notebook


def _cells(
    source: NotebookNode, converter: Converter, student: bool, written: set[str]
) -> Iterator[NotebookNode]:
    in_solution = False
    for piece in _pieces(source):
        if isinstance(piece, Block):
            in_solution = piece.name == "solution-start"
            if in_solution:
                exercise = converter.label(piece.argument)
                if not student:
                    yield new_markdown_cell(f"#### Solution to {exercise}")
                elif piece.argument in written:
                    yield new_markdown_cell(f"*Your answer to {exercise}:*")
        elif student and in_solution:
            continue
        elif isinstance(piece, str):
            if text := converter.convert(piece):
                yield new_markdown_cell(text)
        else:
            tags = piece.metadata.get("tags", [])
            if "exercise-hidden" in tags:  # only the course's marking runs these
                continue
            yield _code_cell(piece.source, tags)
            if figure := piece.metadata.get("mystnb", {}).get("figure"):
                name = converter.label(figure["name"])
                caption = converter.convert(figure["caption"])
                yield new_markdown_cell(f"**{name}** {caption}")


def _code_cell(code: str, tags: list[str]) -> NotebookNode:
    """Make a cell. One that is left off the web page stays, collapsed under a title."""
    metadata: dict[str, object] = {"tags": tags} if tags else {}
    if "remove-cell" in tags:
        subject = "your answer" if "exercise-check" in tags else "the text"
        # Jupyter shows a collapsed cell's first line, and Colab its @title.
        code = (
            f"# @title Checks on {subject}: run this cell, no need to read it\n{code}"
        )
        metadata |= {"jupyter": {"source_hidden": True}, "cellView": "form"}
    cell: NotebookNode = new_code_cell(code, metadata=metadata)
    return cell


def _pieces(source: NotebookNode) -> Iterator[str | Block | NotebookNode]:
    """Yield MyST text, the marks where solutions start and end, and code cells."""
    for cell in source.cells:
        if cell.cell_type == "code":
            yield cell
            continue
        text = ""
        for part in split(cell.source):
            if isinstance(part, str):
                text += part
            elif part.name in {"solution-start", "solution-end"}:
                yield from (text, part)
                text = part.body
            else:
                text += part.source
        yield text
