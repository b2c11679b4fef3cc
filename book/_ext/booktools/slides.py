"""Build the lecture's slides, once the pages whose figures they show are written.

They are a small Sphinx project of their own, since one build has one builder.
"""

import subprocess
import sys
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging

LOGGER = logging.getLogger(__name__)
SOURCE = Path("book/slides")


class SlidesFailed(SphinxError):
    category = f"The slides in {SOURCE.as_posix()} failed to build"


def build(app: Sphinx, exception: Exception | None) -> None:
    source = Path(app.srcdir, SOURCE)
    if exception or app.builder.name != "html" or not source.is_dir():
        return
    if app.config.nb_execution_mode == "off" or app.config.nb_execution_excludepatterns:
        LOGGER.info("no slides: they need the figures of pages that were not run")
        return
    write(source, Path(app.outdir), Path(app.doctreedir, "slides"))


def write(source: Path, site: Path, doctrees: Path) -> None:
    """Write the slides to the folder `slides` of a built book."""
    command = [sys.executable, "-m", "sphinx", str(source), str(site / "slides")]
    command += ["--builder", "revealjs", "--doctree-dir", str(doctrees), "--fresh-env"]
    command += ["--quiet", "--fail-on-warning", "--keep-going", "--no-color"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SlidesFailed(done.stderr)
