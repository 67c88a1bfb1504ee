PYTHON ?= python3
WORKERS ?= logical
BIN := .venv/bin

.PHONY: serve test test-stack lint bench sample

serve: .venv/.runtime
	$(BIN)/readingroom serve

test: .venv/.dev
	$(BIN)/pytest --numprocesses $(WORKERS) --dist loadgroup

# Needs Java 17, Maven, npm, Virtuoso, redis-server, nginx, Chromium, LaTeX and Pandoc 3. See docs/development.md.
test-stack: .venv/.dev .stack/.npm
	$(BIN)/pytest -m stack

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs what test-stack needs, wrk and poppler-utils. See docs/performance.md.
bench: .venv/.dev .stack/.trifid
	$(BIN)/python -m benchmarks $(OPTIONS) $(MEASURES)

sample: .venv/.dev
	$(BIN)/python -m tests.support.sample_pdfs

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.runtime

NPM := npm install --ignore-scripts --no-package-lock --no-audit --no-fund --loglevel=error

.stack/.npm:
	$(NPM) --prefix .stack/checkers axe-core@4 vnu-jar@26
	touch $@

.stack/.trifid:
	$(NPM) --prefix .stack/trifid trifid@5.3
	touch $@
