PYTHON ?= python3
# More than there are cores, since tests also wait for their servers.
WORKERS ?= $(shell expr `nproc` + 1)
SOAK_MINUTES ?= 15
BIN := .venv/bin
PYTEST = $(BIN)/pytest --numprocesses $(WORKERS) --dist loadgroup

# uv compiles nothing as it installs, so Python must be free to store what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test test-stack stack-downloads soak lint bench sample phrases

serve: .venv/.runtime
	$(BIN)/readingroom serve

test: .venv/.dev
	$(PYTEST) $(OPTIONS)

# Needs Java 17, Maven, npm, Virtuoso, redis-server, nginx, Chromium, LaTeX and Pandoc 3. See docs/development.md.
test-stack: .venv/.dev .stack/.npm .stack/.nigiri
	$(PYTEST) --no-loadscope-reorder -m stack $(OPTIONS) $(if $(AREA),tests/stack/test_*$(AREA)*.py)

stack-downloads: .venv/.dev .stack/.npm .stack/.nigiri
	$(BIN)/python -m tests.support.fetch

soak: .venv/.dev
	$(BIN)/python -m tests.failures.soak --minutes $(SOAK_MINUTES)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs what test-stack needs, wrk and poppler-utils. See docs/performance.md.
bench: .venv/.dev .stack/.trifid
	$(BIN)/python -m benchmarks $(OPTIONS) $(MEASURES)

sample: .venv/.dev
	$(BIN)/python -m tests.support.sample_pdfs

phrases: .venv/.dev
	$(BIN)/python -m tests.support.phrases

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

# uv takes a sixth of pip's time. It does not read pip's settings, so pip is tried if it fails.
.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable '.[dev]' || \
	    $(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.runtime

NPM := npm install --ignore-scripts --no-package-lock --no-audit --no-fund --loglevel=error

.stack/.npm:
	$(NPM) --prefix .stack/checkers axe-core@4 vnu-jar@26
	touch $@

.stack/.trifid:
	$(NPM) --prefix .stack/trifid trifid@5.3
	touch $@

# A COUNTER harvester. It pins versions that conflict with ours, so it has its own environment.
.stack/.nigiri: | .venv/.dev
	$(BIN)/python -m venv --clear --without-pip .stack/nigiri
	$(BIN)/uv pip install --quiet --python .stack/nigiri/bin/python 'celus-nigiri==4.*' || \
	    $(BIN)/pip --python .stack/nigiri/bin/python install --quiet 'celus-nigiri==4.*'
	touch $@
