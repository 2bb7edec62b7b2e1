PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# Jupyter starts its kernel with the first `python` that it finds.
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: book test browser-test end-to-end-test release-test lint notebooks validate benchmark pins

book: $(READY)
	$(BIN)/sturgeon build

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env tests sturgeon_core notebooks

browser-test: book
	$(BIN)/pytest -m browser tests/browser

# The guide's commands, the wheel, and commands that are interrupted.
end-to-end-test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile -m end_to_end tests

# Nothing public in the last release may be lost.
release-test: $(READY)
	$(BIN)/pytest -n 2 -m release tests/release

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Refresh the stored outputs that `make test` compares against.
notebooks: $(READY)
	$(BIN)/jupyter nbconvert --execute --inplace --ExecutePreprocessor.record_timing=False notebooks/*.ipynb

# Interval coverage over many simulated data sets; takes over an hour.
validate: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.coverage
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.headlines
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.assessment

benchmark: $(READY)
	$(BIN)/python -m benchmarks.speed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.assessment_speed
	$(BIN)/python -m benchmarks.commands

pins: $(READY)
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt

# uv is much the quicker, but only pip reads pip's own mirror settings.
$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c "import sys; sys.exit(None if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.txt -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
