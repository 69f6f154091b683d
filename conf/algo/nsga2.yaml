_target_: alb.algorithms.nsga2.Nsga2
population: 100
generations: 1000     # null is no limit, here and in the next two
stall: null           # generations without progress
evaluations: null
encoding: null        # loads or stations where the problem has it, else keys
tournament: 2
crossover_rate: 0.9
mutation_rate: null   # null suits the encoding; for most, two genes of a genome on average
local_search: 0       # each child's chance of it; null leaves it to the encoding
verbose: false        # print DEAP's logbook
# A name in deap.tools, module.function, or {name: ..., argument: ...}. null is the operator in the comment.
select: null          # selTournamentBulk, a faster selTournament
mate: null            # the encoding's own; cxUniform on keys
mutate: null          # the encoding's own
survive: null         # the best by front and crowding distance, as selNSGA2 chooses
