"""Commands for the book's pages. `python book/_ext --help` lists them."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from booktools.browser import launch
from booktools.course import write_course
from booktools.course.plan import all_exercises
from booktools.downloads import LAB_FOLDER
from booktools.editions import Editions, file_name
from booktools.labels import collect_labels
from booktools.lint import lint
from booktools.pages import Page, read_chapters, read_pages, shows_solutions
from booktools.pdf import write_pdf
from booktools.quick import changed_files, pytest_arguments
from booktools.reading import measure, stated_minutes

ROOT = Path(__file__).resolve().parents[2]
PDF_NAMES = {"book.pdf": False, "book-with-solutions.pdf": True}


def write_notebooks() -> None:
    folder, editions = ROOT / LAB_FOLDER, Editions(ROOT)
    for chapter in read_chapters(ROOT):
        name = file_name(chapter, student=False)
        if (folder / name).exists():  # it may hold a reader's work
            print(f"kept {LAB_FOLDER}/{name}; delete it to get a fresh copy")
        else:
            editions.write(chapter, folder, student=False)
            print(f"wrote {LAB_FOLDER}/{name}")


def run_nbval(numbers: list[int]) -> int:
    chapters = {chapter.number: chapter for chapter in read_chapters(ROOT)}
    if unknown := [number for number in numbers if number not in chapters]:
        sys.exit(f"no chapter {unknown[0]}: they run from 1 to {len(chapters)}")
    editions = Editions(ROOT)
    with tempfile.TemporaryDirectory() as folder:
        for number in numbers or chapters:
            editions.write(chapters[number], Path(folder), student=False)
        command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
        return subprocess.call(command, cwd=folder)


def run_quick_tests(file: str) -> int:
    if file and not (Path(file).is_file() and ROOT in Path(file).resolve().parents):
        sys.exit(f"no test: {file} is not a file of this project")
    files = [Path(file).resolve().relative_to(ROOT)] if file else changed_files(ROOT)
    runs = dict.fromkeys(tuple(pytest_arguments(ROOT, each)) for each in files)
    pytest = [sys.executable, "-m", "pytest", "--quiet"]
    statuses = [subprocess.call([*pytest, *run], cwd=ROOT) for run in runs if run]
    if not statuses:
        sys.exit("no quick test bears on what has changed; name a FILE, or `make test`")
    chapters = [c for c in read_chapters(ROOT) if c.path.relative_to(ROOT) in files]
    if chapters:
        statuses += [lint(ROOT, chapters), run_nbval([c.number or 0 for c in chapters])]
    return max(statuses)


def write_pdfs() -> None:
    site, folder = ROOT / "_build/html", ROOT / "_build/pdf"
    if not site.is_dir():
        sys.exit("no PDF: build the web book first, with `make book`")
    folder.mkdir(exist_ok=True)
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright)
            for name, solutions in PDF_NAMES.items():
                if solutions and not shows_solutions():
                    continue
                write_pdf(browser, ROOT, site, folder / name, solutions=solutions)
                print(f"wrote {(folder / name).relative_to(ROOT)}")
        except (FileNotFoundError, ValueError) as problem:
            sys.exit(f"no PDF: {problem}")


def make_course(folder: str) -> None:
    try:
        for news in write_course(ROOT, Path(folder or ROOT / "book/course")):
            print(news)
    except (OSError, ValueError) as problem:
        sys.exit(f"no course: {problem}")


def print_exercises() -> None:
    labels = collect_labels(read_pages(ROOT))
    for label, exercise in all_exercises(ROOT).items():
        parts = {"code": exercise.asks_for_code, "written": exercise.asks_for_words}
        kind = ", ".join(part for part, asked in parts.items() if asked)
        print(f"{labels[label].number:<6}{label:<24}{kind:<15}{labels[label].title}")


def print_lengths() -> None:
    row = "{:<22}{:>7}{:>7}{:>9}{:>18}  {}".format
    print(row("page", "words", "stops", "minutes", "without optional", "stated"))
    for page in read_pages(ROOT):
        whole, short = measure(page), measure(page, optional=False)
        stated = " or ".join(map(str, stated_minutes(page)))
        counts = whole.words, whole.stops, whole.minutes, short.minutes
        print(row(page.name, *counts, stated))
    total = sum(measure(chapter).words for chapter in read_chapters(ROOT))
    print(row("all chapters", total, "", "", "", ""))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python book/_ext")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("notebooks", help=f"write the chapters to {LAB_FOLDER}")
    nbval = commands.add_parser("nbval", help="run chapters under nbval")
    nbval.add_argument("numbers", nargs="*", type=int, help="default: every chapter")
    quick = commands.add_parser("quick", help="run the tests that bear on a file")
    quick.add_argument("file", nargs="?", help="default: each that git sees changed")
    commands.add_parser("pdf", help="print the built web book to _build/pdf")
    linter = commands.add_parser("lint", help="run ruff on the pages' code cells")
    linter.add_argument("pages", nargs="*", type=Path, help="default: every page")
    course = commands.add_parser("course", help="write the weekly sheets for nbgrader")
    course.add_argument("folder", nargs="?", help="default: book/course")
    commands.add_parser("exercises", help="list the exercises and their labels")
    commands.add_parser("words", help="count each page's words and reading time")
    arguments = parser.parse_args()

    if arguments.command == "lint":
        named = [Page(path, path.stem, None) for path in arguments.pages]
        return lint(ROOT, named or read_pages(ROOT))
    if arguments.command == "nbval":
        return run_nbval(arguments.numbers)
    if arguments.command == "quick":
        return run_quick_tests(arguments.file)
    if arguments.command == "pdf":
        write_pdfs()
    elif arguments.command == "course":
        make_course(arguments.folder)
    elif arguments.command == "exercises":
        print_exercises()
    elif arguments.command == "words":
        print_lengths()
    else:
        write_notebooks()
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
