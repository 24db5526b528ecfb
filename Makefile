# docs/development.md describes the targets.

PYTHON ?= python3
VENV ?= .venv
FUZZ_SECONDS ?= 1200

BIN := $(VENV)/bin
# Folders are listed too, so that a deleted file counts as a change.
EXTENSION_SOURCES := $(shell find csrc patches) $(wildcard build_support/*.py) build_ffi.py setup.py
OUR_C := $(shell find csrc tests/native -name '*.[ch]')
DEMO := build/demo

.PHONY: setup demo test lint format bench fuzz conformance dist check-installs test-oldest clean

setup: $(VENV)/.compiled

$(VENV)/.installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) --editable '.[dev]'
	touch $@

$(VENV)/.compiled: $(VENV)/.installed $(EXTENSION_SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

demo: setup
	mkdir -p $(DEMO)
	$(BIN)/python -c 'from skimage import data, io; io.imsave("$(DEMO)/photo.png", data.astronaut())'
	$(BIN)/hybridwebp encode $(DEMO)/photo.png $(DEMO)/photo.hwebp
	$(BIN)/hybridwebp info $(DEMO)/photo.hwebp
	$(BIN)/hybridwebp decode $(DEMO)/photo.hwebp $(DEMO)/decoded.png
	$(BIN)/hybridwebp compare $(DEMO)/photo.png -o $(DEMO)/report

test: setup
	$(BIN)/pytest --quiet --numprocesses auto

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(OUR_C)

format: setup
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(OUR_C)

bench: setup
	$(BIN)/python -m benchmarks $(if $(IMAGES),--images "$(IMAGES)") $(if $(SCALE),--scale $(SCALE)) $(SECTIONS)

fuzz: setup
	$(BIN)/python -m tests.checks.fuzz --seconds $(FUZZ_SECONDS)

conformance: setup
	$(BIN)/python -m tests.checks.portability $(BUILDS)

dist: setup
	rm -rf dist build/lib.*
	$(BIN)/python -m build --quiet --sdist --wheel

check-installs: dist
	$(BIN)/python -m tests.checks.installs

build/oldest.txt: pyproject.toml
	mkdir -p build
	sed -nE 's/^ *"(numpy|Pillow)>=([0-9.]+)",$$/\1==\2/p' $< > $@

test-oldest: build/oldest.txt
	test $$(wc -l < $<) -eq 2
	$(MAKE) test VENV=build/oldest PIP_OPTIONS='--no-compile --constraint $<'

clean:
	rm -rf build dist *.egg-info hybridwebp/native/*.so $(VENV)/.compiled
