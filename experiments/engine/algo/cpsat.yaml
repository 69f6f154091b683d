_target_: experiments.engine.cpsat.CpSat
