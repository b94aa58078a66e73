# Every target makes its own virtual environment and builds the kernels first.
VENV ?= .venv
BASE_PYTHON ?= python3
PYTHON = $(abspath $(VENV))/bin/python
SEISTOOLS = $(abspath $(VENV))/bin/seistools
INSTALLED ?= $(VENV)/.installed

.DELETE_ON_ERROR:
.PHONY: help install demo test lint bench clean

help:
	@echo "make demo      synthesise, measure and invert; results in demo/"
	@echo "make test      run the tests"
	@echo "make lint      run ruff, cython-lint and mypy"
	@echo "make bench     time seistools against its peers (BENCH=dispersion runs one)"
	@echo "make figures   redraw the figures of the five works in figures/"
	@echo "make install   only build, in $(VENV)"
	@echo "make clean     remove demo/, figures/ and build products"

install: $(INSTALLED)

$(VENV)/pyvenv.cfg:
	$(BASE_PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(wildcard cython_ext/*) | $(VENV)/pyvenv.cfg
	$(PYTHON) -m pip install --quiet --editable .
	$(PYTHON) -m compileall -q seistools
	touch $@

# An extra's packages are installed by name, because asking pip for .[extra] would compile the kernels again.
$(VENV)/.extra-%: pyproject.toml | $(INSTALLED)
	$(PYTHON) -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["project"]["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(PYTHON) -m pip install --quiet --requirement $@.txt
	mv $@.txt $@

demo: $(INSTALLED)
	SEISTOOLS=$(SEISTOOLS) bash scripts/demo.sh demo

test: $(INSTALLED) $(VENV)/.extra-dev
	$(PYTHON) -m pytest --numprocesses auto --dist worksteal -q

lint: $(VENV)/.extra-dev
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	PATH="$(abspath $(VENV))/bin:$$PATH" cython-lint cython_ext/*.p[xy][dix]
	$(PYTHON) -m mypy

bench: $(INSTALLED) $(VENV)/.extra-bench
	@$(PYTHON) scripts/bench/run.py $(BENCH)

clean:
	rm -rf demo figures build dist

include scripts/figures/figures.mk
