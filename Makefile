PYTHON ?= python3
BIN := .venv/bin

.PHONY: benchmarks-once docs docs-and-site lint regressions reproduce site test test-versions test-windows

# These also work without make. Pass options with ARGS, as in: make reproduce ARGS=--quick
reproduce test:
	$(PYTHON) tasks.py $@ $(ARGS)

lint benchmarks-once:
	$(PYTHON) tasks.py $@

# The quick reproduction and the tests on Windows Python, under Wine.
test-windows:
	.ci/wine.sh

# The tests that touch other libraries, on the newest Python here and on the declared minimums.
test-versions: .venv/has-tools
	$(BIN)/python .ci/versions.py

# The asv suite on this code and on an earlier commit, as in: make regressions BASE=main~3
regressions: .venv/has-tools
	$(BIN)/python -m benchmarks.regressions $(if $(BASE),--base '$(BASE)') $(ARGS)

# Rebuild the reference reports from their trials, and all that the docs quote from them or the code.
docs: .venv/has-package
	$(BIN)/python -m fwbench report
	$(BIN)/python -m docs.refresh
	$(BIN)/python docs/draw_example.py

# The manual as a searchable site. Open build/site/index.html.
site: .venv/has-tools
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/site

docs-and-site: docs
	$(MAKE) site

.venv/has-package: pyproject.toml
	$(PYTHON) tasks.py install

.venv/has-tools: pyproject.toml
	$(PYTHON) tasks.py install-tools
