# make reproduce, or one paper: make reproduce-hierarchical. Each resumes where it stopped.
#   QUICK=1   a few scenarios and runs        RUNS=N   runs of each metaheuristic
#   ARGS=...  more settings: exact_seconds=, auto_seconds=, out=, launcher=joblib, track=false
PAPERS := hierarchical workers uline conveyor helpers

.PHONY: reproduce $(PAPERS:%=reproduce-%) $(PAPERS:%=settings-%) bench-lab

reproduce: $(PAPERS:%=reproduce-%)

$(PAPERS:%=reproduce-%): reproduce-%: $(READY)
	$(BIN)/python -m experiments.papers $* $(if $(filter-out 0,$(QUICK)),quick=true) $(if $(RUNS),runs=$(RUNS)) $(ARGS)

# Optuna's choice of what a paper leaves open: make settings-conveyor, -helpers or -uline.
$(PAPERS:%=settings-%): settings-%: $(READY)
	$(BIN)/python -m experiments.papers $* choose_settings=true $(ARGS)

bench-lab: $(READY)
	$(BIN)/python -m experiments.benchmarks.lab speedup overhead tracking scaling
