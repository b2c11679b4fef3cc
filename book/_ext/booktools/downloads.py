"""Put each chapter's notebooks, and the package they need, on the web site."""

import html
import json
import shutil
from pathlib import Path
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from .editions import Editions, file_name
from .package import build_wheel, wheel_name
from .pages import Page, read_chapters, repository_url, shows_solutions

LOGGER = logging.getLogger(__name__)
FOLDER = "downloads"
LAB_FOLDER = "book/notebooks"  # where `make lab` and Binder keep the full editions
# Colab opens only notebooks that are in a repository on GitHub. The workflow that
# publishes the book pushes them to this branch.
COLAB_BRANCH = "colab-notebooks"
GITHUB = "https://github.com/"


def add_links(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Insert the download links under a chapter's title."""
    root = Path(app.srcdir)
    for chapter in read_chapters(root):
        if chapter.docname == docname:
            section = next(doctree.findall(nodes.section))
            section.insert(1, nodes.raw("", links_html(root, chapter), format="html"))


def links_html(root: Path, chapter: Page) -> str:
    folder = "../" * chapter.docname.count("/") + FOLDER
    files = {
        "Student notebook": file_name(chapter, student=True),
        "Notebook with solutions": file_name(chapter, student=False),
        "Python package": wheel_name(root),
    }
    if not shows_solutions():
        del files["Notebook with solutions"]
    links = [
        f'<a href="{folder}/{name}" download>{text}</a>' for text, name in files.items()
    ]
    if url := repository_url(root):
        notebook = f"{LAB_FOLDER}/{file_name(chapter, student=False)}"
        binder = (
            f"https://mybinder.org/v2/git/{quote(url, safe='')}/HEAD"
            f"?labpath={quote(notebook, safe='')}"
        )
        links.append(f'<a href="{html.escape(binder)}">Run on Binder</a>')
    if url.startswith(GITHUB):
        colab = (
            f"https://colab.research.google.com/github/{url.removeprefix(GITHUB)}"
            f"/blob/{COLAB_BRANCH}/{file_name(chapter, student=True)}"
        )
        links.append(f'<a href="{html.escape(colab)}">Open in Colab</a>')
    return f'<nav class="downloads" aria-label="Downloads">{" ".join(links)}</nav>'


def write_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    root, folder = Path(app.srcdir), Path(app.outdir, FOLDER)
    shutil.rmtree(folder, ignore_errors=True)
    build_wheel(root, folder)
    editions = Editions(root)
    for chapter in read_chapters(root):
        try:
            editions.write(chapter, folder, student=True)
            if shows_solutions():
                editions.write(chapter, folder, student=False)
        except ValueError as problem:
            LOGGER.warning(f"no notebook: {problem}", location=chapter.docname)
            app.statuscode = 1
    for path in list(folder.glob("*.ipynb")):  # book.js says why
        arguments = json.dumps([path.name, path.read_text("utf-8")])
        Path(f"{path}.js").write_text(f"saveNotebook(...{arguments});\n", "utf-8")
