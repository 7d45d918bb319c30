PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo app test test-install lint bench docs site

demo: $(VENV)/.installed
	$(BIN)/slidesim run scenarios/bedding-landslide.toml

app: $(VENV)/.installed-app
	$(BIN)/slidesim app $(FOLDER)

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -n 2 --dist loadfile $(TESTS)

test-install: $(VENV)/.installed-dev
	$(BIN)/python -m tests.check_install

docs: $(VENV)/.installed-dev
	$(BIN)/python -m docs.generate

site: $(VENV)/.installed-dev
	$(BIN)/python -m mkdocs build

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-dev
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q slidesim
	touch $@

$(VENV)/.installed-app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[app]"
	$(BIN)/python -m compileall -q slidesim
	touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q slidesim
	touch $@ $(VENV)/.installed $(VENV)/.installed-app
