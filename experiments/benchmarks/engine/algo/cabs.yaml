_target_: experiments.benchmarks.engine.cabs.Cabs
