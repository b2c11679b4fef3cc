"""The built book, a browser to read it in, and a reader's own Python."""

import os
import re
import shutil
import subprocess
import sys
import venv
from importlib.metadata import distributions
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from booktools.package import wheel_name
from booktools.pages import read_chapters, read_pages

ROOT = Path(__file__).parents[2]
# Without these Chromium calls its maker's services in the background.
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def pytest_generate_tests(metafunc):
    """Run a test that takes `chapter` or `book_page` on each of them."""
    for name, read in [("chapter", read_chapters), ("book_page", read_pages)]:
        if name in metafunc.fixturenames:
            metafunc.parametrize(name, read(ROOT), ids=lambda page: page.name)


@pytest.fixture(scope="session")
def site(request, tmp_path_factory):
    """The folder of the web book."""
    if given := request.config.getoption("--site"):
        return Path(given).resolve()
    folder = tmp_path_factory.mktemp("book")
    command = [Path(sys.executable).with_name("jupyter-book"), "build", ROOT, "-W"]
    subprocess.run([*command, "--path-output", folder], check=True)
    return folder / "_build" / "html"


@pytest.fixture(scope="session")
def browser():
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser"]
    path = next(filter(None, map(shutil.which, filter(None, names))), None)
    if path is None:
        pytest.skip("no browser: install Chromium, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


@pytest.fixture
def tab(browser):
    """A tab that blocks outside requests, and lists them and errors in `problems`."""
    tab = browser.new_page(viewport={"width": 1400, "height": 900})
    tab.problems = []

    def refuse(route):
        tab.problems.append(f"outside request: {route.request.url}")
        route.abort()

    def note_error(message):
        if message.type == "error":
            tab.problems.append(f"{message.text} {message.location['url']}")

    tab.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
    tab.on("pageerror", lambda error: tab.problems.append(f"script error: {error}"))
    tab.on("console", note_error)
    yield tab
    tab.close()


class Reader:
    """A new virtual environment outside the checkout."""

    def __init__(self, folder):
        venv.create(folder, with_pip=True)
        self.python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
        # The versions that the book was built with, so a new release fails no test.
        self._pins = folder / "pins.txt"
        pins = {f"{each.name}=={each.version}" for each in distributions()}
        self._pins.write_text("\n".join(pins))

    def install(self, *arguments):
        options = ["--quiet", "--no-compile", "--constraint", self._pins]
        result = self.run("-m", "pip", "install", *options, *arguments)
        assert result.returncode == 0, result.stdout

    def nbval(self, notebook, *options, **environment):
        command = ["-m", "pytest", "--nbval", "--nbval-current-env", "--exitfirst"]
        command += ["-p", "no:cacheprovider", *options, notebook.name]
        return self.run(*command, cwd=notebook.parent, **environment)

    def run(self, *arguments, cwd=None, **environment):
        neutral = {"PYTHONPATH": "", "MODALCLUST_STATIC": "", "OMP_NUM_THREADS": "1"}
        return subprocess.run(
            [self.python, *arguments],
            cwd=cwd or self.python.parent,
            env=os.environ | neutral | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )


@pytest.fixture(scope="session")
def wheel(site):
    return site / "downloads" / wheel_name(ROOT)


@pytest.fixture(scope="session")
def reader(wheel, tmp_path_factory):
    """A Python with the book's wheel and nbval. Making it needs the package index."""
    reader = Reader(tmp_path_factory.mktemp("reader"))
    reader.install(wheel, "nbval")
    return reader
