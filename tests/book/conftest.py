"""The built book, a browser to read it in, and two readers' own Pythons."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

from booktools.browser import launch
from booktools.package import wheel_name
from booktools.pages import read_chapters, read_pages
from readers import Reader

ROOT = Path(__file__).parents[2]


def pytest_generate_tests(metafunc):
    """Run a test that takes `chapter` or `book_page` on each of them."""
    for name, read in [("chapter", read_chapters), ("book_page", read_pages)]:
        if name in metafunc.fixturenames:
            metafunc.parametrize(name, read(ROOT), ids=lambda page: page.name)


def pytest_collection_modifyitems(items):
    """Start the long tests first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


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
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright)
        except FileNotFoundError as problem:
            pytest.skip(f"no browser: {problem}")
        yield browser


@pytest.fixture
def tab(browser):
    """A tab that blocks outside requests, and lists them and errors in `problems`."""
    tab = browser.new_page(viewport={"width": 1280, "height": 900})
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


@pytest.fixture(scope="session")
def wheel(site):
    return site / "downloads" / wheel_name(ROOT)


@pytest.fixture(scope="session")
def shared_folder(request, tmp_path_factory):
    """A temporary folder that all the workers of one run have in common."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if hasattr(request.config, "workerinput") else own


def make_reader(folder, wheel, *packages):
    """Make the environment, unless another worker has. It needs the package index."""
    reader = Reader.inside(folder)
    with FileLock(f"{folder}.lock"):
        if not (folder / "ready").exists():
            reader.create()
            reader.preinstall(*packages)
            reader.install(f"{wheel}[sklearn,dask]")
            (folder / "ready").touch()
    return reader


@pytest.fixture(scope="session")
def newest(wheel, shared_folder):
    """A reader who installs the book's wheel today, with nothing pinned."""
    packages = [f"{wheel}[sklearn,dask]", "nbval", "nbclient"]
    return make_reader(shared_folder / "newest", wheel, *packages)


@pytest.fixture(scope="session")
def colab(wheel, shared_folder):
    """A reader who has Colab's packages, and then runs a notebook's install line."""
    pins = ["--requirements", Path(__file__).with_name("colab.txt")]
    return make_reader(shared_folder / "colab", wheel, *pins)
