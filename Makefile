PYTHON ?= python3
BIN := .venv/bin
WITH_TOOLS := .[dev,cluster]
EXAMPLE := examples/brand_tracker
# pip compiles no bytecode for an editable install, and Python may be set to write none.
COMPILE := $(BIN)/python -m compileall -q turas_stats turas_pipeline turas_moves
LATEST := $(EXAMPLE)/output/results_2025-Q4

# Says what a slow command does, and prints a dot every two seconds until it ends.
define with_dots
@printf '%s' '$(1)'; (while sleep 2; do printf .; done) & \
  trap "kill $$!; echo" EXIT; trap 'exit 130' INT TERM; $(2)
endef

.PHONY: demo test lint benchmark sample-reports

demo: .venv/.installed
	$(call with_dots,Running the example (four waves of a synthetic tracker),\
	  $(BIN)/turas run --quiet $(EXAMPLE)/confidence_config.xlsx >/dev/null && \
	  $(BIN)/turas run --quiet $(EXAMPLE)/confidence_config_comma.xlsx >/dev/null)
	@echo "Done. Open the latest wave's reports:"
	@echo "  Web page  $(LATEST).html"
	@echo "  Workbook  $(LATEST).xlsx"
	@echo "  Deck      $(LATEST).pptx"

test: .venv/.installed-dev
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/pytest --cov -n 3 --dist loadfile --no-loadscope-reorder

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.installed
	$(BIN)/pip install --quiet -c constraints.txt svy weightipy
	$(BIN)/python -m benchmarks.speed --all

sample-reports: demo
	cp $(EXAMPLE)/output/results_2025-Q4.* $(EXAMPLE)/output/results_comma_2025-Q4.* examples/reports/

$(BIN)/python:
	$(call with_dots,Making a Python environment in .venv,$(PYTHON) -m venv .venv)

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(call with_dots,Installing (this takes a minute or two),\
	  $(BIN)/pip install --quiet -c constraints.txt -e . && $(COMPILE))
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(call with_dots,Installing with the test tools (this takes a minute or two),\
	  $(BIN)/pip install --quiet -c constraints.txt -e "$(WITH_TOOLS)" && $(COMPILE))
	@touch $@ .venv/.installed
