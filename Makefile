PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: reproduce test test-oldest lint benchmark census docs slurm pins

reproduce: $(READY)
	@PYTHONPATH="$$PWD/src" $(BIN)/python -m flareseis.pipeline.launcher $(ARGS)

test: $(READY)
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

# Needs uv. The tests on the lowest versions that pyproject.toml allows, but for the two that are
# about the pinned ones. An old matplotlib calls pyparsing by names that are now deprecated.
test-oldest:
	uv venv --quiet --clear --seed --python 3.11 .venv-oldest
	uv pip install --quiet --python .venv-oldest --resolution lowest-direct --editable '.[dev]'
	.venv-oldest/bin/pytest -n auto -W ignore::pyparsing.PyparsingDeprecationWarning \
		-k "not byte_for_byte and not same_pins" $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy

benchmark: $(READY)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.catalogue
	$(BIN)/python -m benchmarks.series

census: $(READY)
	$(BIN)/python -m benchmarks.census $(ARGS)

docs: $(READY)
	$(BIN)/python -m docs.tools

slurm: $(READY)
	$(BIN)/pip install --quiet --constraint requirements.txt --no-build-isolation --editable '.[slurm]'

# Standard output is left to the target, for `make reproduce ARGS=--dag | dot`.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("flareseis needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Installing the pinned packages into .venv" >&2
	@$(PYTHON) -m venv .venv >&2
	@$(BIN)/pip install --quiet --requirement requirements.txt >&2
	@$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable . >&2
	@touch $@

# Needs uv. Rewrites the pins from the ranges in pyproject.toml.
pins:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt
