_target_: alb.algorithms.moga.Moga
population: 100
generations: 1000     # over all weight vectors; null is no limit, here and in the next two
stall: null           # generations without progress, for each weight vector
evaluations: null
encoding: null        # loads or stations where the problem has it, else keys
tournament: 2
crossover_rate: 0.9
mutation_rate: null   # null suits the encoding; for most, two genes of a genome on average
local_search: null    # each child's chance of it; null leaves it to the encoding
elite: 0.1            # the share of parents that compete with their children; 0 is the paper's replacement
weight_vectors: 7     # at most this many without `weights`; each objective's own end is always one
verbose: false        # print DEAP's logbook
# A name in deap.tools, module.function, or {name: ..., argument: ...}. null is the operator in the comment.
select: null          # selTournamentBulk, a faster selTournament
mate: null            # the encoding's own; cxUniform on keys
mutate: null          # the encoding's own
survive: null         # selBest
