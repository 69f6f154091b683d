_target_: alb.algorithms.hga.Hga
population: 200
phase_stall: [30, 60, 60]   # generations without progress that end each phase
starts: 30            # passes through the phases, each from a new population; null is no limit, here and in the next three
generations: null
stall: null           # generations without progress that end the whole run
evaluations: null
encoding: null        # segments; segments-lp finds the station lengths by linear programs
tournament: 2
crossover_rate: 0.85  # of each crossover
mutation_rate: 0.2    # of each mutation
elite: 0.02           # the share of parents that compete with their children; 0 is the paper's replacement
local_search: 0       # the chromosome has none
verbose: false        # print DEAP's logbook
# A name in deap.tools, module.function, or {name: ..., argument: ...}. null is the operator in the comment.
select: null          # selTournamentBulk, a faster selTournament
survive: null         # selBest
