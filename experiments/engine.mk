.PHONY: bench fuzz

$(VENV)/.bench: requirements/bench.txt $(READY)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --requirement requirements/bench.txt
	touch $@

bench: $(VENV)/.bench  ## make bench DATA=FOLDER [EVERY=10]; see docs/benchmarks.md
	$(BIN)/python -m experiments.benchmarks.engine "$(or $(DATA),$(error say where the data is: make bench DATA=FOLDER))" --every $(or $(EVERY),1)

fuzz: $(READY)  ## the engine against brute force, on many more lines than make test
	ALB_FUZZ_LINES=$(or $(LINES),3000) $(BIN)/python -m pytest -q tests/beam/test_against_brute_force.py
