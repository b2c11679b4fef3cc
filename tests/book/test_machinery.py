"""The build, the notebook editions and the linter, on a book of two short pages."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from booktools.downloads import links_html
from booktools.editions import Editions
from booktools.lint import lint
from booktools.pages import read_chapters, read_config

ROOT = Path(__file__).parents[2]
HEADER = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
---
(ch-one)=
# One
"""
TOC = """format: jb-book
root: book/welcome
parts: [{caption: Part, numbered: true, chapters: [{file: book/one}]}]
"""
REFERENCES = r"""@misc{pair, title = {Modes}, year = 2001,
    author = {Chac{\'o}n, A. and van Dijk, B.}}"""


@pytest.fixture
def book(tmp_path):
    """A book with this project's settings, whose one chapter each test writes."""
    for name in ["pyproject.toml", "README.md", "LICENSE", "_config.yml"]:
        shutil.copy(ROOT / name, tmp_path)
    for name in ["book/_ext", "book/_static"]:
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "lib/modalclust").mkdir(parents=True)
    (tmp_path / "lib/modalclust/__init__.py").write_text('"""A library."""\n')
    (tmp_path / "_toc.yml").write_text(TOC)
    (tmp_path / "book/references.bib").write_text(REFERENCES)
    (tmp_path / "book/welcome.md").write_text("# Welcome\n")
    set_address(tmp_path, "")
    return tmp_path


def set_address(book, url):
    config = read_config(book) | {"repository": {"url": url}}
    (book / "_config.yml").write_text(yaml.dump(config))


def write_chapter(book, text="", code="pass"):
    source = f"{HEADER}\n{text}\n\n```{{code-cell}} ipython3\n{code}\n```\n"
    (book / "book/one.md").write_text(source, encoding="utf-8")
    return read_chapters(book)[0]


def markdown(book, text, code="pass"):
    chapter = write_chapter(book, text, code)
    notebook = Editions(book).notebook(chapter, student=False)
    return "\n\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        (
            "{prf:ref}`t` and {eq}`e`\n\n"
            "```{prf:lemma} On $x$\n:label: t\n\n$$\nx = % why\n1\n$$ (e)\n```\nAfter.",
            "Lemma 1.1 and (1.1)\n\n"
            "> **Lemma 1.1 (On $x$)**\n>\n> $$x = 1 \\tag{1.1}$$\n\nAfter.",
        ),
        (
            "````{note}\n```python\nprice = '$a\n  b$'\n```\n````",
            "> **Note**\n>\n> ```python\n> price = '$a\n>   b$'\n> ```",
        ),
        ("{ref}`ch-one`, {ref}`this\nchapter <ch-one>`", "“One”, this chapter"),
        ("{numref}`s`\n\n## A\n\n(s)=\n## B", "Section 1.2\n\n## A\n\n## B"),
        ("[the start](welcome.md), `a[0](b)`", "the start, `a[0](b)`"),
        ("{func}`~modalclust.psi`", "`psi`"),
        (
            "{cite:t}`pair` {cite:p}`pair`",
            "Chacón and van Dijk (2001) (Chacón and van Dijk, 2001)\n\n"
            "## References\n\n- A.",
        ),
    ],
)
def test_myst_becomes_plain_markdown(book, myst, plain):
    assert plain in markdown(book, myst)


@pytest.mark.parametrize(
    ("myst", "cause"),
    [
        ("```{tab-set}\nText\n```", "tab-set"),
        ("{kbd}`Ctrl`", "kbd"),
        ("{eq}`missing`", "missing"),
        ("{cite:t}`nobody`", "nobody"),
    ],
)
def test_what_cannot_be_converted_is_named(book, myst, cause):
    with pytest.raises(ValueError, match=cause):
        markdown(book, myst)


def test_one_setting_gives_the_binder_link_and_the_install_line(book):
    code = "from sklearn.cluster import KMeans"
    assert '.whl[sklearn]"' in markdown(book, "", code)
    assert "http" not in links_html(book, read_chapters(book)[0])

    set_address(book, "https://example.org/a/b")
    line = '"modalclust[sklearn] @ git+https://example.org/a/b"'
    assert line in markdown(book, "", code)
    binder = "/v2/git/https%3A%2F%2Fexample.org%2Fa%2Fb/HEAD?labpath=book%2Fnotebooks"
    assert binder in links_html(book, read_chapters(book)[0])


@pytest.mark.skipif(os.name == "nt", reason="the workflow's script is for Linux")
def test_colab_link_leads_to_a_notebook_that_the_workflow_publishes(book, tmp_path):
    write_chapter(book, "Some text.")
    set_address(book, "https://github.com/a/b")
    (chapter,) = read_chapters(book)
    link = links_html(book, chapter).partition("google.com/github/a/b/blob/")[2]
    branch, name = link.partition('"')[0].split("/")

    remote, clone = tmp_path / "remote.git", tmp_path / "clone"
    subprocess.run(["git", "init", "--quiet", "--bare", remote], check=True)
    subprocess.run(["git", "clone", "--quiet", remote, clone], check=True)
    commit = "git -c user.name=test -c user.email=test commit --allow-empty -qm Start"
    subprocess.run(commit.split(), cwd=clone, check=True)
    Editions(book).write(chapter, clone / "downloads", student=True)
    script = ROOT / ".github/publish-notebooks"
    subprocess.run([script, "downloads"], cwd=clone, check=True)
    published = subprocess.check_output(["git", "show", f"{branch}:{name}"], cwd=remote)
    assert b"git+https://github.com/a/b" in published
    assert b"google.colab" in published


def test_notebooks_for_the_lab_never_replace_a_readers_work(book):
    write_chapter(book, "Some text.")
    command = [sys.executable, book / "book/_ext", "notebooks"]
    notebook = book / "book/notebooks/one.ipynb"
    subprocess.run(command, check=True)
    assert "Some text." in notebook.read_text(encoding="utf-8")
    notebook.write_text("my work")
    subprocess.run(command, check=True)
    assert notebook.read_text() == "my work"


@pytest.mark.parametrize(("code", "status"), [("x = 1", 0), ("x=1", 1), ("x = y", 1)])
def test_lint_reads_the_cells(book, code, status):
    assert lint(book, [write_chapter(book, code=code)]) == status


def test_build_runs_an_unchanged_page_again_and_stops_on_trouble(book):
    def build(module):
        (book / "book/helper.py").write_text(module)
        command = [Path(sys.executable).with_name("jupyter-book"), "build", book, "-W"]
        return subprocess.run(command, capture_output=True, text=True)

    write_chapter(book, code="import helper")
    for module, output in [("print(111 * 111)", "12321"), ("print(2**20)", "1048576")]:
        result = build(module)
        assert result.returncode == 0, result.stdout + result.stderr
        assert output in (book / "_build/html/book/one.html").read_text("utf-8")

    for module in [
        "assert False, 'trouble'",
        "import sys; sys.stderr.write('trouble')",
    ]:
        result = build(module)
        assert result.returncode != 0
        assert "book/one.md" in result.stderr
