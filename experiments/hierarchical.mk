HIERARCHICAL_BENCHMARKS := $(addprefix bench-hierarchical-,exact fronts weighted throughput)
.PHONY: bench-hierarchical $(HIERARCHICAL_BENCHMARKS) check-install

bench-hierarchical: $(HIERARCHICAL_BENCHMARKS)  ## mip, nsga2 and moga against the reference fronts, DEAP and pymoo

$(HIERARCHICAL_BENCHMARKS): bench-hierarchical-%: $(READY)
	$(BIN)/python -m experiments.benchmarks.hierarchical.$*

check-install: $(READY)  ## install from a wheel and from git, and run the main job in an empty folder
	$(BIN)/python -m scripts.check_install
