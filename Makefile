# Every target creates .venv if it is missing. PYTHON must be 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
BUILD := $(BIN)/jupyter-book build . --warningiserror --keep-going
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal

.PHONY: book draft test lint lab reproduce benchmarks clean

book: $(READY)  ## run every page and write the web book to _build/html
	$(BUILD)

draft: $(READY)  ## the same, but run only the pages whose own code has changed
	BOOK_DRAFT=1 $(BUILD)

test: $(READY)  ## test the library, build the book, then test its pages and notebooks
	$(PYTEST) --ignore tests/book
	$(BUILD)
	$(PYTEST) tests/book --site _build/html

lint: $(READY)  ## ruff on all code, the pages' cells included, and mypy
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/python book/_ext lint
	$(BIN)/mypy

lab: $(READY)  ## open the chapters as notebooks in JupyterLab
	$(BIN)/python book/_ext notebooks
	$(BIN)/jupyter-lab --allow-root book/notebooks

reproduce: $(READY)  ## recompute the stored results of the long studies
	$(BIN)/python -m modalclust.studies

benchmarks: $(READY)  ## measure again what the benchmarks page reports
	for script in book/benchmarks/bench_*.py; do $(BIN)/python $$script || exit; done

clean:  ## remove the built book
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --requirement requirements.txt
	touch $@
