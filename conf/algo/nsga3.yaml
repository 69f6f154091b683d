# NSGA-III (Deb and Jain, 2014), by DEAP's selNSGA3. nsga2.yaml explains the keys.
_target_: alb.algorithms.nsga2.Nsga2
population: 100
generations: 1000
stall: null
evaluations: null
encoding: null
tournament: 2
crossover_rate: 0.9
mutation_rate: null
local_search: 0
verbose: false
select: selRandom
mate: null
mutate: null
survive: selNSGA3
