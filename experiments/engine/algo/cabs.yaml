_target_: experiments.engine.cabs.Cabs
