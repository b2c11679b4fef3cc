"""What this book adds to Jupyter Book, as a Sphinx extension.

execute      runs the pages side by side on every build
source       shows the library's modules as pages
boxes        sets out exercises and their solutions
withhold     leaves the solutions out, on request
punctuation  keeps a full stop beside its formula
slides       builds the lecture's slides from the finished pages
downloads    offers each chapter as notebooks, which come from
editions     with the help of syntax, exercises, labels, citations, markdown and package

After a build, pdf prints what binding makes of the pages, in browser's Chromium.
Apart from any build, course writes the weekly sheets, reading counts the words, and
quick chooses the tests for a changed file.
"""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.typing import ExtensionMetadata
from sphinxcontrib.bibtex.plugin import register_plugin

from . import boxes, downloads, execute, punctuation, slides, source, withhold
from .citations import RoundBrackets
from .pages import repository_url


def setup(app: Sphinx) -> ExtensionMetadata:
    styles = "sphinxcontrib.bibtex.style.referencing"
    register_plugin(styles, "author_year_round", RoundBrackets)
    app.add_role("source", source.SourceRole())
    app.connect("config-inited", _show_repository_button)
    app.connect("config-inited", withhold.forget_earlier_build)
    app.connect("source-read", withhold.cut_from_source)
    app.connect("builder-inited", execute.execute_pages)
    # An unchanged page may have new outputs, so every page is read again.
    app.connect("env-get-outdated", lambda app, env, *changes: env.found_docs)
    app.connect("doctree-resolved", downloads.add_links)
    app.connect("doctree-resolved", punctuation.attach_to_formulas)
    app.connect("doctree-resolved", boxes.tidy)
    app.connect("html-collect-pages", source.source_pages)
    app.connect("build-finished", downloads.write_files)
    app.connect("build-finished", slides.build)
    return {"parallel_read_safe": True}


def _show_repository_button(app: Sphinx, config: Config) -> None:
    # The theme can link only to the hosts that it knows.
    url = repository_url(Path(app.srcdir))
    known = url.startswith(("https://github.com/", "https://gitlab.com/"))
    config.html_theme_options["use_repository_button"] = known
