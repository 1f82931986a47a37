PYTHON ?= python3
SECONDS := 600
BIN := .venv/bin
NODE_PACKAGES := vscode-extension/node_modules/.package-lock.json

.PHONY: demo test engines test-lowest lint lint-extension vsix test-editors screenshots fuzz bench bench-baseline bench-peers

demo: .venv/installed
	@$(BIN)/python examples/demo.py

test: .venv/installed
	$(BIN)/python -m pytest --numprocesses=auto

# Go, RE2, Rust and .NET, for the tests that compare with them.
engines: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[engines]'

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv .venv-lowest
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\([^,"]*\).*/\1==\2/p' pyproject.toml >.venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/pins.txt --editable '.[dev]'
	.venv-lowest/bin/python -m pytest --numprocesses=auto

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-extension: $(NODE_PACKAGES)
	cd vscode-extension && npm run lint

vsix: .venv/installed $(NODE_PACKAGES)
	cd vscode-extension && PYTHON="$(CURDIR)/$(BIN)/python" npm run package

test-editors: vsix .editors/installed
	cd vscode-extension && npm test
	$(BIN)/python -m pytest tests/editors

screenshots: vsix .editors/installed
	for theme in Dark+ Light+ 'Default High Contrast'; do \
		$(BIN)/python -m pytest tests/editors/test_vscode.py tests/editors/test_railroad.py \
			--theme="$$theme" || exit; done
	cp .editors/screenshots/Dark+/hover.png docs/screenshot.png
	cp .editors/screenshots/Dark+/try-panel.png docs/try-panel.png

$(NODE_PACKAGES): vscode-extension/package-lock.json
	cd vscode-extension && npm ci --no-audit --no-fund

.editors/installed: .ci/install-editors .venv/installed
	.ci/install-editors

fuzz: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[fuzz]'
	for target in python pcre javascript faxp signatures flex capture http; do \
		$(BIN)/python tests/fuzz.py $$target $(SECONDS) || exit; done

bench: .venv/installed
	$(BIN)/python -m benchmarks $(if $(DATA),--data $(DATA)) $(ARGS)

bench-peers:
	cd benchmarks/peers && npm install --no-audit --no-fund --no-package-lock

# Mata builds from source: it needs a C++ compiler, CMake and some minutes.
bench-baseline: .venv/installed
	echo 'cython<3.1' > .venv/constraints.txt
	PIP_CONSTRAINT=$(CURDIR)/.venv/constraints.txt $(BIN)/python -m pip install --editable '.[baseline]'

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "faxp needs Python 3.11 or later: make PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q engine server
	touch $@
