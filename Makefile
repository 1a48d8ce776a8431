PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint docs proofs benchmarks

demo: $(VENV)/installed
	$(BIN)/polypick check "1 - t/2 + t^3/2"
	$(BIN)/polypick lorentz "(t - 1/3)^2 + 1/100"
	mkdir -p build
	$(BIN)/polypick fit examples/data/fox.csv --plot build/fox.png --out build/fox.json

# Many tests start a process, and where Python writes no bytecode each would compile the source anew.
test: $(VENV)/installed
	$(BIN)/python -m compileall -q polypick proofs
	$(BIN)/pytest -n auto -q

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The reference is made from the code, so every page is read afresh.
docs: $(VENV)/installed
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/docs

# The last two files print the axioms, so they are always compiled.
proofs:
	cd proofs/coq && coq_makefile -f _CoqProject -o CoqMakefile && rm -f Paper.vo Computation.vo
	$(MAKE) -C proofs/coq -f CoqMakefile -j2

benchmarks: $(VENV)/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[benchmarks]"
	$(BIN)/python benchmarks/run_all.py

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@
