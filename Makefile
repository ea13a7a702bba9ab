PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test quick lint lint-page benchmark compare constraints

# Flags go in ARGS: make run ARGS="--port 8080"
run: .venv/installed
	@exec $(BIN)/taktline serve $(ARGS)

# More processes than cores, because the fault tests mostly wait.
test: .venv/installed-dev
	@$(BIN)/python -m compileall -q app migrations solver worker
	$(BIN)/pytest --numprocesses 5 --dist loadgroup $(ARGS)

quick: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow" $(ARGS)

lint: .venv/installed-dev lint-page
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Only this needs Node. The page's types come from the service's OpenAPI document.
lint-page: .venv/installed-dev node_modules/installed
	@mkdir -p build/page
	$(BIN)/python -W ignore -m tests.browser.schemas > build/page/openapi.json
	npm run --silent types
	npm run --silent check

node_modules/installed: package.json package-lock.json
	npm ci --ignore-scripts
	@touch $@

benchmark: .venv/installed-dev
	@# Of Timefold, only the jars are used.
	@$(INSTALL) --no-deps didppy timefold
	$(BIN)/python -m benchmarks $(ARGS)

compare: .venv/installed-dev
	$(BIN)/python -m benchmarks.compare $(ARGS)

# Pins whatever is installed. Upgrade packages in .venv first.
constraints: .venv/installed-dev
	$(BIN)/python -m pip list --format freeze --exclude taktline --exclude pip --exclude setuptools > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14) and "Taktline is tested on Python 3.11 to 3.13. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. This takes a minute or two."
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, with the test tools. This takes a minute or two."
	@$(INSTALL) --editable '.[dev]'
	@# It works with our httpx and typer, but asks for older ones.
	@$(INSTALL) --no-deps openapi-python-client
	@touch $@ .venv/installed
