PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench

demo: .venv/.demo
	$(BIN)/ltigrade demo

test: .venv/.test
	$(BIN)/pytest -n auto --dist worksteal -q

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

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
