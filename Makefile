PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard codecay/kernels/*.pyx codecay/kernels/*.pxd codecay/kernels/*.h)

.PHONY: run test test-packaging lint clean

run: .venv/installed
	$(BIN)/codecay run configs/bench.yaml

test: .venv/installed-dev
	$(BIN)/pytest -n auto

test-packaging:
	PYTHON=$(PYTHON) tests/packaging.sh

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter-out %.h,$(KERNELS))
	$(BIN)/mypy

clean:
	rm -rf .venv build dist *.egg-info codecay/kernels/*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml setup.py $(KERNELS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml setup.py $(KERNELS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
