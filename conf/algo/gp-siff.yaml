_target_: alb.algorithms.gp_siff.GpSiff
population: 200
generations: 1000       # null is no limit, here and in the next two
stall: null             # generations without progress
evaluations: null
encoding: null          # loads, bisection or crews where the problem has it, else keys
crossover_rate: 0.4     # each pair's chance
mutation_rate: 1.0      # each individual's chance of a mutant
immigration_rate: 0.15  # the share of the population that random newcomers replace in each generation
archive_rate: 0.3       # the share that plans from the archive replace; 0 is the paper's algorithm
local_search: 0         # each child's chance of it
verbose: false          # print DEAP's logbook
# A name in deap.tools, module.function, or {name: ..., argument: ...}. null is the operator in the comment.
select: null          # selShuffled: everyone breeds
mate: null            # arithmetic, WMX or cxOnePoint, by the kind of key
mutate: null          # a swap, a flip or a new value, by the kind of key
survive: null         # selTournamentBulk, a faster selTournament
