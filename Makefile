PYTHON ?= python3
UPSTREAM ?=
ARGS ?=

RUN := .venv
DEV := .venv-dev

# Without cached bytecode, each of the many processes that tests start compiles the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test bench lint format lock

run: $(RUN)/installed
	@exec $(RUN)/bin/keyturn up $(if $(UPSTREAM),$(foreach it,$(UPSTREAM),--upstream '$(it)'),--demo) $(ARGS)

test: $(DEV)/installed
	$(DEV)/bin/pytest -n 2 --dist worksteal -m "not slow" $(ARGS)

bench: $(DEV)/installed
	$(DEV)/bin/python -m bench $(ARGS)

lint: $(DEV)/installed
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports

format: $(DEV)/installed
	$(DEV)/bin/ruff format .
	$(DEV)/bin/ruff check --fix .

# Needs uv. Keeps the versions that still fit; ARGS=--upgrade moves them all.
lock:
	uv pip compile pyproject.toml --extra dev --extra otel --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt $(ARGS)

$(RUN)/installed: PACKAGES := -c constraints.txt -e .
# The lock names them all, and pip would not resolve them: see [tool.uv] in pyproject.toml.
$(DEV)/installed: PACKAGES := --no-deps -r constraints.txt -e .
$(RUN)/installed $(DEV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Keyturn needs Python 3.11 or later. Name one with: make PYTHON=python3.12")'
	@echo "Installing into $(@D)"
	@$(PYTHON) -m venv $(@D)
	@$(@D)/bin/pip install --quiet --disable-pip-version-check $(PACKAGES)
	@touch $@
