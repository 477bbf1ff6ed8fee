PYTHON ?= python3
BIN := .venv/bin
# Or else each worker, and each command of a test, would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE
PAPERS := kumaraswamy rayleigh exponential weibull phr

.PHONY: install test test-lowest lint record bench tables bootstrap readings examples coverage rates manual $(PAPERS)

install: .venv/installed

# The bare environment is enough to use the tool; each extra is added when a target needs it.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4

# The same tests with the lowest version of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	sed -n 's/.*"\([a-z][^"]*\)>=\([0-9.]*\)".*/\1==\2/p' pyproject.toml > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --requirement build/lowest/pins.txt --editable ".[dev]"
	build/lowest/bin/pytest $(or $(ARGS),--numprocesses=auto --maxprocesses=4)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# After a change that is meant to move the numbers that tests/test_recorded.py compares.
record: install
	$(BIN)/python tests/reference/recorded/record.py

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

$(PAPERS): install
	$(BIN)/stressrel run experiments/$@.yaml --compare experiments/published/$@.csv $(ARGS)

bootstrap: install
	$(BIN)/stressrel run experiments/bootstrap.yaml $(ARGS)

readings: install
	$(BIN)/python scripts/readings.py $(ARGS)

tables: $(PAPERS) bootstrap
	$(BIN)/python scripts/index.py

examples: install
	$(BIN)/python scripts/examples.py

coverage: install
	$(BIN)/stressrel run experiments/coverage.yaml $(ARGS)
	$(BIN)/stressrel run experiments/coverage_general.yaml $(ARGS)
	$(BIN)/stressrel run experiments/coverage_events.yaml $(ARGS)
	$(BIN)/stressrel run experiments/coverage_averaged.yaml $(ARGS)
	$(BIN)/python scripts/coverage_summary.py

# The figures in docs/checks.md and docs/data-files.md.
rates: install
	$(BIN)/python scripts/check_rates.py
	$(BIN)/python scripts/summary_rows.py

# The manual's pictures and its page on the Python interface.
manual: .venv/installed-dev
	$(BIN)/python -m scripts.manual
	$(BIN)/python scripts/api_page.py
