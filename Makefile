# docs/development.md describes the targets.

PYTHON ?= python3
VENV ?= .venv
FUZZ_SECONDS ?= 1200
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

BIN := $(VENV)/bin
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
# Folders are listed too, so that a deleted file counts as a change.
EXTENSION_SOURCES := $(shell find csrc patches) $(wildcard build_support/*.py) build_ffi.py setup.py
OUR_C := $(shell find csrc desktop examples tests/native -name '*.[ch]') $(wildcard web/*.[ch])
DEMO := build/demo
PLACES := --prefix="$(PREFIX)" --libdir="$(LIBDIR)"
LIBRARY := $(BIN)/python -m build_support.library $(PLACES) $(if $(DECODER_ONLY),--decoder-only)
NODE_MODULES := web/node_modules/.package-lock.json
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quiet --numprocesses auto
# These hold the manual to the code, and take a third of the tests' time.
EXAMPLES := tests/test_docs.py
SECOND_DECODERS := tests/reference tests/lossless/test_specification.py
LEFT_OUT := $(EXAMPLES) $(SECOND_DECODERS)
# Tests start many Pythons, and each would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup demo test lint format bench fuzz races conformance dist check-installs
.PHONY: test-manual test-oldest test-newest desktop install-desktop check-desktop
.PHONY: lib install-lib check-lib check-cross web lint-web check-web bench-web clean

setup: $(VENV)/.compiled

# All that build_support needs, and so all that the C library and the npm package need.
$(VENV)/.builder:
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(PIP_INSTALL) 'setuptools>=77' 'patch-ng>=1.18'
	touch $@

$(VENV)/.installed: pyproject.toml | $(VENV)/.builder
	$(PIP_INSTALL) $(PIP_OPTIONS) --editable '.[dev]'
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
	$(PYTEST) $(addprefix --ignore=,$(LEFT_OUT))

test-manual: setup
	$(PYTEST) $(LEFT_OUT)

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python -m build_support.layers
	$(BIN)/clang-format --dry-run --Werror $(OUR_C)

format: setup
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(OUR_C)

bench: setup
	$(BIN)/python -m benchmarks $(if $(IMAGES),--images "$(IMAGES)") $(if $(SCALE),--scale $(SCALE)) \
		$(if $(PICTURES),--pictures $(PICTURES)) $(SECTIONS)

fuzz: setup
	$(BIN)/python -m tests.checks.fuzz --seconds $(FUZZ_SECONDS) $(if $(COVERAGE),--coverage) $(TARGETS)

races: setup
	$(BIN)/python -m tests.checks.races

conformance: setup
	$(BIN)/python -m tests.checks.portability $(BUILDS)

dist: setup
	rm -rf dist/*.whl dist/*.tar.gz build/lib.*
	$(BIN)/python -m build --quiet --sdist --wheel
ifeq ($(shell uname),Linux)
	$(PIP_INSTALL) auditwheel patchelf
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist dist/*-linux_*.whl
	rm dist/*-linux_*.whl
endif

check-installs: dist
	$(BIN)/python -m tests.checks.installs

build/oldest.txt: pyproject.toml
	mkdir -p build
	sed -nE 's/^ *"(imagecodecs|numpy|Pillow|tifffile)>=([0-9.]+)",$$/\1==\2/p' $< > $@

test-oldest: build/oldest.txt
	test $$(wc -l < $<) -eq 4
	$(MAKE) test VENV=build/oldest PIP_OPTIONS='--no-compile --constraint $<' \
		LEFT_OUT='$(SECOND_DECODERS)'

# Libraries drop old Pythons, so their newest releases need the newest one.
test-newest: setup
	$(BIN)/python -m tests.checks.newest

lib: $(VENV)/.builder
	$(LIBRARY)

install-lib: $(VENV)/.builder
	$(LIBRARY) --destdir="$(DESTDIR)" --install

check-lib: setup
	$(BIN)/python -m tests.checks.library

desktop: $(VENV)/.builder
	$(BIN)/python -m build_support.desktop $(PLACES)

install-desktop: $(VENV)/.builder
	$(BIN)/python -m build_support.desktop $(PLACES) --destdir="$(DESTDIR)" --install

check-desktop: setup
	$(BIN)/python -m tests.checks.desktop

check-cross: setup
	$(PIP_INSTALL) 'ziglang==0.15.*'
	$(BIN)/python -m tests.checks.cross

web: $(VENV)/.builder $(NODE_MODULES)
	$(BIN)/python -m build_support.web

$(NODE_MODULES): web/package-lock.json
	cd web && npm ci --silent

lint-web: $(NODE_MODULES)
	cd web && npm run --silent lint

check-web: setup web
	$(BIN)/python -m tests.checks.web

bench-web: setup web lib
	$(BIN)/python -m benchmarks.web $(if $(IMAGES),--images "$(IMAGES)")

clean:
	rm -rf build dist *.egg-info hybridwebp/native/*.so $(VENV)/.compiled
