# Every target does its own set-up, in the virtual environment VENV that it makes with PYTHON.
# With VENV empty, as in `make test VENV= PYTHON=/opt/conda/bin/python`, PYTHON is used as it is.
PYTHON ?= python3
VENV ?= .venv

ifeq ($(VENV),)
  RUN := $(PYTHON) -m
  STAMPS := build/installed/$(shell $(PYTHON) -c 'import sys; print(sys.prefix)' | cksum | tr ' ' -)
  # Even under `make -j`, since pip may replace the NumPy whose headers the sampler reads.
  SET_UP_JOBS := 1
else
  RUN := $(VENV)/bin/python -m
  STAMPS := $(VENV)/installed
  # The sampler compiles while pip, which uses one core, installs the other libraries.
  SET_UP_JOBS := 2
  # Python caches the bytecode of what it imports, a small part of what pip would compile. If it
  # may not, all but the libraries' own tests is compiled here, on every core.
  DEFER_BYTECODE := --no-compile
  ifneq ($(PYTHONDONTWRITEBYTECODE),)
    WRITE_BYTECODE = && { $(RUN) compileall -qq -j 0 -x 'site-packages/.*/tests/' $(VENV)/lib || true; }
    $(STAMPS)/sampler: export PYTHONDONTWRITEBYTECODE :=
  endif
endif
TVPSHRINK := $(RUN) tvpshrink

DEVELOPER_GOALS := test test-slow lint bench
READY := $(STAMPS)/$(if $(filter $(DEVELOPER_GOALS),$(MAKECMDGOALS)),dev,base)
COMPILED := $(shell find tvpshrink/sampler -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
TRANSLATED := build/tvpshrink
QUIETLY := --quiet --disable-pip-version-check
INSTALL := $(RUN) pip install $(QUIETLY)
INSTALL_LISTED = $(INSTALL) $(DEFER_BYTECODE) --requirement $@.txt $(WRITE_BYTECODE)
PROJECT = $(PYTHON) -c 'import tomllib; \
  file = tomllib.load(open("pyproject.toml", "rb")); print(*$(1), sep="\n")'
BUILD_LIBRARIES := $(call PROJECT,file["build-system"]["requires"])
BASE_LIBRARIES := $(call PROJECT,file["project"]["dependencies"])
DEV_LIBRARIES := $(call PROJECT,file["project"]["optional-dependencies"]["dev"])
# The lowest versions have wheels for the lowest Python, so give that as PYTHON.
LOWEST := build/lowest
LOWEST_PINS := $(PYTHON) -c 'import tomllib; \
  print("\n".join(tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"]).replace(">=", "=="))'
# Many tests start a command, which would compile the source again if Python may not cache it.
PYTEST := $(RUN) compileall -q tvpshrink && OPENBLAS_NUM_THREADS=1 $(RUN) pytest -n 2 --dist worksteal
WHEEL := build/wheel
EXAMPLE := configs/us_phillips.yaml

.PHONY: help install example lowest wheel docs clean $(DEVELOPER_GOALS)

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' $(MAKEFILE_LIST) | awk -F '|' '{printf "%-12s %s\n", $$1, $$2}'

install: $(READY) ## Install tvpshrink, compiling the sampler

example: $(READY) ## Fit the US Phillips curve; ARGS goes to fit
	@mkdir -p results
	$(TVPSHRINK) fit $(EXAMPLE) -o results/us_phillips.h5 $(ARGS)

lowest: ## Fit the example with the lowest versions of the libraries that are declared
	$(PYTHON) -m venv --clear $(LOWEST)
	@$(LOWEST_PINS) > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install $(QUIETLY) -r $(LOWEST)/pins.txt .
	$(LOWEST)/bin/tvpshrink fit $(EXAMPLE) -o $(LOWEST)/example.h5 $(ARGS)
	$(LOWEST)/bin/tvpshrink plot $(LOWEST)/example.h5 -o $(LOWEST)/figures

# auditwheel names the oldest glibc that the wheel can run on. Modules of an earlier build must not
# get into the wheel, and its trial has only the new environment on the PATH, so no compiler.
wheel: ## Build a manylinux wheel in dist, and fit the example with it; ARGS goes to fit
	rm -rf $(WHEEL) build/lib.* build/bdist.*
	$(PYTHON) -m venv $(WHEEL)/tools
	$(WHEEL)/tools/bin/pip install $(QUIETLY) auditwheel patchelf
	$(PYTHON) -m pip wheel $(QUIETLY) --no-deps --wheel-dir $(WHEEL)/built .
	PATH="$(CURDIR)/$(WHEEL)/tools/bin:$$PATH" auditwheel repair -w $(WHEEL) $(WHEEL)/built/*.whl
	$(PYTHON) -m venv $(WHEEL)/trial
	PATH="$(CURDIR)/$(WHEEL)/trial/bin"; pip install $(QUIETLY) --only-binary :all: $(WHEEL)/*.whl \
	  && tvpshrink fit $(EXAMPLE) -o $(WHEEL)/example.h5 $(ARGS)
	mkdir -p dist && cp $(WHEEL)/*.whl dist

test: $(READY) ## Run the tests; ARGS goes to pytest
	$(PYTEST) $(ARGS)

test-slow: $(READY) ## Run the long checks, which CI leaves out
	$(PYTEST) -m slow $(ARGS)

# cython-lint looks for pycodestyle on the PATH.
lint: $(READY) ## Check style and types
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	PATH="$$PATH:$(dir $(firstword $(RUN)))" $(RUN) cython_lint.cython_lint $(filter %.pyx %.pxd,$(COMPILED))
	$(RUN) mypy

bench: $(READY) ## Measure speed and memory; see ARGS=--help
	$(RUN) tests.bench $(ARGS)

docs: $(READY) ## Generate the config reference and its JSON schema
	$(RUN) docs.reference

clean: ## Remove what was built and the virtual environment, but no results
	rm -rf .venv build dist *.egg-info
	find tvpshrink -name '*.so' -delete

# An isolated build would install NumPy and SciPy a second time.
$(STAMPS)/build-libraries: pyproject.toml | $(STAMPS)
	@echo 'Installing the libraries that tvpshrink needs.'
	@$(BUILD_LIBRARIES) > $@.txt
	@$(INSTALL) $(DEFER_BYTECODE) --requirement $@.txt
	@touch $@

$(STAMPS)/libraries: $(STAMPS)/build-libraries
	@$(BASE_LIBRARIES) > $@.txt
	@$(INSTALL_LISTED)
	@touch $@

# Cython notices a changed source, but would keep C that it wrote under other options.
$(TRANSLATED)/options: setup.py
	@rm -rf $(@D) && mkdir -p $(@D) && touch $@

$(STAMPS)/sampler: $(STAMPS)/build-libraries setup.py $(COMPILED) | $(TRANSLATED)/options
	@echo 'Compiling the sampler, which takes under a minute on two cores.'
	$(INSTALL) --no-build-isolation --no-deps --editable .
	@touch $@

$(STAMPS)/base: pyproject.toml setup.py $(COMPILED)
	@$(MAKE) --no-print-directory --jobs $(SET_UP_JOBS) $(STAMPS)/libraries $(STAMPS)/sampler
	@touch $@

# Installing .[dev] would compile the sampler a second time.
$(STAMPS)/dev: $(STAMPS)/base
	@$(DEV_LIBRARIES) > $@.txt
	$(INSTALL_LISTED)
	@touch $@

$(STAMPS):
	$(if $(VENV),$(PYTHON) -m venv $(VENV))
	@mkdir -p $@

-include configs/paper/paper.mk
