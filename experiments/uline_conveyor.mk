.PHONY: bench-uline-conveyor

bench-uline-conveyor: $(READY)  ## PART=lengths picks one; see docs/benchmarks.md
	$(BIN)/python -m experiments.benchmarks.uline_conveyor $(or $(PART),all)
