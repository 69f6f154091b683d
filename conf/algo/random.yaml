_target_: alb.algorithms.sampling.Sampling
population: 100       # genomes that are drawn at a time
generations: 1000     # null is no limit, here and in the next two
stall: null           # generations without progress
evaluations: null
encoding: null        # loads or stations where the problem has it, else keys
