"""Run the pages side by side, and leave their outputs where MyST-NB looks for them.

MyST-NB runs one page at a time, and its cache does not notice a change in the
library. So each build empties the cache and fills it again from here.
"""

import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util import logging
from traitlets.config import Config

from .pages import Page, read_pages, shows_solutions
from .withhold import cut_from_outputs

LOGGER = logging.getLogger(__name__)
MAX_PAGES_AT_ONCE = 4  # each has a kernel, and some start workers of their own
KERNEL_ENVIRONMENT = {
    "MODALCLUST_STATIC": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class PageFailed(SphinxError):
    category = "A page failed to run"


def execute_pages(app: Sphinx) -> None:
    """Run every executable page; with BOOK_DRAFT=1, only those whose code changed."""
    if app.config.nb_execution_mode != "cache":
        return
    cache = get_cache(Path(app.outdir).parent / ".jupyter_cache")
    if os.environ.get("BOOK_DRAFT") != "1":
        cache.clear_cache()

    def is_wanted(page: Page) -> bool:
        excluded = any(map(page.path.match, app.config.nb_execution_excludepatterns))
        return page.is_executable and not excluded

    def keep(page: Page, executed: NotebookNode) -> None:
        bundle = CacheBundleIn(executed, str(page.path))
        cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)

    def needs_running(page: Page) -> bool:
        try:
            cache.match_cache_notebook(page.notebook())
        except KeyError:
            return True
        return False

    def run(page: Page) -> ExecutionResult:
        return single_nb_execution(
            page.notebook(),
            cwd=str(page.path.parent),
            timeout=app.config.nb_execution_timeout,
            allow_errors=False,
            config=Config(KernelManager={"transport_encryption": "auto"}),
        )

    # On a new machine this builds the font cache, which a page would report on stderr.
    import matplotlib.font_manager  # noqa: F401

    os.environ.update(KERNEL_ENVIRONMENT)
    pages = list(filter(is_wanted, read_pages(Path(app.srcdir))))
    failures = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_PAGES_AT_ONCE)) as pool:
        # Backwards, to end on the quick early chapters and leave no core waiting.
        running = {pool.submit(run, p): p for p in pages[::-1] if needs_running(p)}
        LOGGER.info(f"running {len(running)} pages")
        for future in as_completed(running):
            page, result = running[future], future.result()
            outcome = "failed after" if result.err else "ran in"
            LOGGER.info(f"{page.docname} {outcome} {result.time:.0f} s")
            if result.err:
                failures.append(f"{page.path}\n{result.err}")
            else:
                keep(page, result.nb)
    if failures:
        raise PageFailed("\n".join(failures))
    if not shows_solutions():
        for page in pages:
            _, executed = cache.merge_match_into_notebook(page.notebook())
            keep(page, cut_from_outputs(page.notebook(), executed))
