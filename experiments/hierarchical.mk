HIERARCHICAL_BENCHMARKS := $(addprefix bench-hierarchical-,exact fronts weighted throughput)
.PHONY: bench-hierarchical $(HIERARCHICAL_BENCHMARKS) bench-main-job check-install

bench-hierarchical: $(HIERARCHICAL_BENCHMARKS)  ## mip, nsga2 and moga against the reference fronts, DEAP and pymoo

$(HIERARCHICAL_BENCHMARKS): bench-hierarchical-%: $(READY)
	$(BIN)/python -m experiments.benchmarks.hierarchical.$*

bench-main-job: $(READY)  ## the main job beside that of a release: make bench-main-job RELEASE=COMMIT
	$(BIN)/python -m experiments.benchmarks.main_job $(or $(RELEASE),1f909e3)

check-install: $(READY)  ## install from a wheel and from git, and run the main job in an empty folder
	$(BIN)/python -m scripts.check_install
