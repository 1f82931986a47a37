PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench bench-baseline

demo: .venv/installed
	@$(BIN)/python examples/demo.py

test: .venv/installed
	$(BIN)/python -m pytest

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python -m benchmarks $(if $(DATA),--data $(DATA)) $(ARGS)

# Mata builds from source: it needs a C++ compiler, CMake and some minutes.
bench-baseline: .venv/installed
	echo 'cython<3.1' > .venv/constraints.txt
	PIP_CONSTRAINT=$(CURDIR)/.venv/constraints.txt $(BIN)/python -m pip install --editable '.[baseline]'

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "faxp needs Python 3.11 or later: make PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
