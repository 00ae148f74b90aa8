PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs bench

demo: .venv/installed
	mkdir -p out
	$(BIN)/trundle run follow-leader --report out/follow-leader.html

# Compiled first, as the tests start many processes, and those may be told to keep no bytecode.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q executive behaviours estimation drivers
	$(BIN)/pytest -q -n auto --dist worksteal -m "not long"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python -m executive.authoring.reference_page docs/nodes.md

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks
	$(BIN)/pytest -q -n auto -m long
	$(BIN)/pytest -q -n auto --dist worksteal --seeds 20 -m seeded

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
