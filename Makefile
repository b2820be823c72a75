PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n auto --dist worksteal -q -rfEs

.PHONY: demo test test-slow lint lowest installs bench

demo: .venv/.demo
	$(BIN)/ltigrade demo

test: .venv/.test
	$(PYTEST) -m "not slow"

test-slow: .venv/.test
	$(PYTEST) -m slow

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The demo, a launch, the help and a paper exam, on the lowest version of each dependency that pyproject.toml allows.
LOWEST := .venv/lowest
INSTALL_LOWEST := $(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct \
	--only-binary :all: --no-binary ltigrade --no-binary pylatex

lowest: .venv/.lint
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(INSTALL_LOWEST) .
	$(LOWEST)/bin/ltigrade demo --engine typst --out $(LOWEST)/demo
	$(INSTALL_LOWEST) '.[test]'
	$(LOWEST)/bin/python -m pytest -q tests/web/lti/test_links.py -k reinstalling
	$(LOWEST)/bin/python -m pytest -q tests/cli/test_help.py
	$(LOWEST)/bin/python -m pytest -q tests/scans -k "every_kind or narrow_margins"

installs: .venv/.lint
	.ci/installs $(BIN)/uv 3.11 3.13

bench: .venv/.bench
	$(BIN)/python -m benchmarks

EXTRAS_test := [test]
EXTRAS_lint := [test,lint]
EXTRAS_bench := [test,bench]

.PRECIOUS: .venv/.%
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS_$*)'
	$(BIN)/python -m compileall -q ltigrade
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv
