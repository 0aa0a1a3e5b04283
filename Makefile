PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint messages

# Options go in ARGS: make run ARGS="--port 8600", make test ARGS="-k library".
# The tests run in two processes; ARGS="-n 0" runs them in one.
run: $(VENV)/.run-ready
	$(BIN)/ppe-planner $(ARGS)

test: $(VENV)/.dev-ready
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(ARGS)

lint: $(VENV)/.dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

messages: $(VENV)/.run-ready
	$(BIN)/python -m tools.messages

$(BIN)/pip:
	@$(PYTHON) planner/preflight.py || \
		{ echo "To name another Python: make PYTHON=python3.14 ..." >&2; exit 2; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run-ready: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --editable .
	@touch $@

$(VENV)/.dev-ready: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --editable ".[dev]"
	@touch $@ $(VENV)/.run-ready
