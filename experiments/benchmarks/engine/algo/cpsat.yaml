_target_: experiments.benchmarks.engine.cpsat.CpSat
