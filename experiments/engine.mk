.PHONY: bench records bench-baselines bench-release fuzz

BENCH = $(BIN)/python -m experiments.benchmarks.engine \
	"$(or $(DATA),$(error say where the data is: make $@ DATA=FOLDER))" $(if $(SETS),--sets $(SETS))

$(VENV)/.bench: requirements/bench.txt $(READY)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --requirement requirements/bench.txt
	touch $@

bench: $(VENV)/.bench  ## make bench DATA=FOLDER [EVERY=10] [BBR=PROGRAM]; see docs/benchmarks.md
	$(BENCH) --every $(or $(EVERY),1) $(if $(BBR),--bbr "$(BBR)")

records: $(READY)  ## write out the plans that beat the tables: make records DATA=FOLDER [SETS=otto1000]
	$(BENCH) --peers --no-threads

bench-baselines: $(READY)  ## the genetic algorithms against ub: make bench-baselines DATA=FOLDER [EVERY=5] [SETS=otto]
	$(subst .engine,.baselines,$(BENCH)) --every $(or $(EVERY),1)

bench-release: $(READY)  ## beside a release: make bench-release [DATA=FOLDER] [RELEASE=COMMIT]
	$(BIN)/python -m experiments.benchmarks.release $(or $(RELEASE),651c4ec) $(if $(DATA),--data "$(DATA)")

fuzz: $(READY)  ## the engine and the rules against brute force, on many more lines than make test
	ALB_FUZZ_LINES=$(or $(LINES),3000) ALB_FUZZ_RULE_LINES=$(or $(RULE_LINES),180) \
		ALB_FUZZ_PLANT_LINES=$(or $(PLANT_LINES),600) ALB_FUZZ_ORDERED_LINES=$(or $(ORDERED_LINES),3000) \
		ALB_FUZZ_OPAQUE_LINES=$(or $(OPAQUE_LINES),100) ALB_FUZZ_MIXED_LINES=$(or $(MIXED_LINES),3000) \
		$(BIN)/python -m pytest -q -n 2 --dist worksteal tests/beam/test_against_brute_force.py \
		tests/rules/test_*against_brute_force.py tests/problems/ordered/test_against_brute_force.py tests/line/test_against_brute_force.py tests/line/test_fast_paths.py \
		tests/line/test_opaque.py tests/editor/test_against_brute_force.py

.PHONY: bench-plant
bench-plant: $(READY)  ## generated lines under the rules of a plant; PARTS=fronts picks some
	$(BIN)/python -m experiments.benchmarks.plant $(PARTS)

.PHONY: bench-editor
bench-editor: $(READY)  ## how soon the editor shows a drop on 500 tasks; it needs chromium on the PATH
	$(BIN)/python -m experiments.benchmarks.editor
