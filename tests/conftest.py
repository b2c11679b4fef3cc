"""Options for every test. The book's fixtures are in book/conftest.py."""

import matplotlib

matplotlib.use("Agg")  # no test opens a window


def pytest_addoption(parser):
    parser.addoption(
        "--site", help="a built book to test, such as _build/html; default: build one"
    )
