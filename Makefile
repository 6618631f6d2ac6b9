PYTHON ?= python3
BIN := .venv/bin
EXAMPLE := examples/brand_tracker

.PHONY: demo test lint benchmark

demo: .venv/.installed
	$(BIN)/turas run $(EXAMPLE)/confidence_config.xlsx
	$(BIN)/turas run $(EXAMPLE)/confidence_config_comma.xlsx

test: .venv/.installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest --cov -n 3 --dist loadfile --no-loadscope-reorder

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.installed
	$(BIN)/pip install --quiet -c constraints.txt svy
	$(BIN)/python -m benchmarks.speed

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev,cluster]"
	touch $@ .venv/.installed
