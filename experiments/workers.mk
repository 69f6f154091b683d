WORKERS_BENCHMARKS := $(addprefix bench-workers-,reach throughput fronts crews)
.PHONY: bench-workers $(WORKERS_BENCHMARKS)

bench-workers: $(WORKERS_BENCHMARKS)  ## gp-siff, rkga, mip and auto on the workers and helpers problems

$(WORKERS_BENCHMARKS): bench-workers-%: $(READY)
	$(BIN)/python -m experiments.benchmarks.workers.$*
