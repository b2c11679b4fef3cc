# Every target creates .venv if it is missing. PYTHON must be 3.11 to 3.14, for which
# the pinned packages have wheels: make book PYTHON=python3.13
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
SOLUTIONS = yes
BUILD := BOOK_SOLUTIONS=$(SOLUTIONS) $(BIN)/jupyter-book build . --warningiserror --keep-going
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --quiet

.PHONY: book draft pdf course lab nbval quick test test-library test-book lint reproduce benchmarks clean

book: $(READY)  ## run every page and write the web book to _build/html; or SOLUTIONS=no
	$(BUILD)

draft: $(READY)  ## the same, but run only the pages whose own code has changed
	BOOK_DRAFT=1 $(BUILD)

pdf: book  ## print the book to _build/pdf, with and without solutions; needs Chromium
	BOOK_SOLUTIONS=$(SOLUTIONS) $(BIN)/python book/_ext pdf

course: $(READY)  ## write the weekly sheets for nbgrader to book/course, or to COURSE=folder
	$(BIN)/python book/_ext course -- "$$COURSE"

lab: $(READY)  ## open the chapters as notebooks in JupyterLab
	$(BIN)/python book/_ext notebooks
	$(BIN)/jupyter-lab --allow-root book/notebooks

nbval: $(READY)  ## run every chapter under nbval, or just one: make nbval CHAPTER=4
	$(BIN)/python book/_ext nbval $(CHAPTER)

quick: $(READY)  ## test just the files changed since the last commit, or FILE=path
	OMP_NUM_THREADS=1 $(BIN)/python book/_ext quick -- "$$FILE"

test: $(READY)  ## both halves at once, so that no core waits for Sphinx or a download
	$(MAKE) --jobs 2 --keep-going test-library test-book

test-library: $(READY)
	$(PYTEST) --numprocesses 2 --dist worksteal --ignore tests/book

test-book: book  ## the workers take one test at a time, the longest first
	$(PYTEST) --numprocesses 3 --dist load --maxschedchunk 1 --durations 15 \
	  tests/book --site _build/html

lint: $(READY)  ## ruff on all code, the pages' cells included, and mypy
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/python book/_ext lint
	$(BIN)/mypy

reproduce: $(READY)  ## recompute the stored results of the long studies
	$(BIN)/python -m modalclust.studies

benchmarks: $(READY)  ## measure again what the benchmarks page reports
	for script in book/benchmarks/bench_*.py; do $(BIN)/python $$script || exit; done

clean:  ## remove the built book
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/python || { \
	  $(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("Set PYTHON to a Python from 3.11 to 3.14.")' && \
	  $(PYTHON) -m venv .venv; }
	$(BIN)/python -m pip install --prefer-binary --requirement requirements.txt
	touch $@
