PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: run test lint edit ui setup lock clean

run: $(READY)  ## the main job
	$(BIN)/python run.py algo=nsga2 case=case4

test: $(READY)
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

edit: $(READY)  ## the editor, in your browser
	$(BIN)/python run.py edit

ui: $(READY)
	$(BIN)/python run.py ui

setup: $(READY)

$(BIN)/uv:
	$(PYTHON) -c 'import sys; sys.exit("alb needs Python 3.11 or later" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

$(READY): requirements/dev.txt pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --requirement requirements/dev.txt --editable .
	touch $@

COMPILE = $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock: | $(BIN)/uv
	$(COMPILE) --extra dev --extra slurm --extra bench --output-file requirements/bench.txt
	$(COMPILE) --extra dev --extra slurm --constraint requirements/bench.txt --output-file requirements/dev.txt

clean:
	rm -rf $(VENV) .mypy_cache .ruff_cache .pytest_cache .hypothesis

include $(wildcard experiments/*.mk)
