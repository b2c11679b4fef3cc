"""Commands for the book's pages: python book/_ext notebooks | lint [PAGE ...]"""

import argparse
from pathlib import Path

from booktools.downloads import LAB_FOLDER
from booktools.editions import Editions, file_name
from booktools.lint import lint
from booktools.pages import Page, read_chapters, read_pages

ROOT = Path(__file__).resolve().parents[2]


def write_notebooks() -> None:
    folder, editions = ROOT / LAB_FOLDER, Editions(ROOT)
    for chapter in read_chapters(ROOT):
        name = file_name(chapter, student=False)
        if (folder / name).exists():  # it may hold a reader's work
            print(f"kept {LAB_FOLDER}/{name}; delete it to get a fresh copy")
        else:
            editions.write(chapter, folder, student=False)
            print(f"wrote {LAB_FOLDER}/{name}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python book/_ext")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("notebooks", help=f"write the chapters to {LAB_FOLDER}")
    linter = commands.add_parser("lint", help="run ruff on the pages' code cells")
    linter.add_argument("pages", nargs="*", type=Path, help="default: every page")
    arguments = parser.parse_args()

    if arguments.command == "lint":
        named = [Page(path, path.stem, None) for path in arguments.pages]
        return lint(ROOT, named or read_pages(ROOT))
    write_notebooks()
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
