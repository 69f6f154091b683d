# SPEA2 (Zitzler, Laumanns and Thiele, 2001), by DEAP's selSPEA2. nsga2.yaml explains the keys.
_target_: alb.algorithms.nsga2.Nsga2
population: 40        # selSPEA2's time grows with the cube of this
generations: 250
stall: null
evaluations: null
encoding: null
tournament: 2
crossover_rate: 0.9
mutation_rate: null
local_search: 0
verbose: false
select: selTournament
mate: null
mutate: null
survive: selSPEA2
