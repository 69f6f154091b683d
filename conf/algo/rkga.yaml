_target_: alb.algorithms.rkga.Rkga
population: 100
generations: 5000     # null is no limit, here and in the next two
stall: 2000           # generations without progress
evaluations: null
stall_tolerance: 0    # a gain of this share of the value, or less, is no progress
encoding: null        # loads, bisection or crews where the problem has it, else keys
selection: null       # rank or roulette; null is roulette for a front, else rank
pressure: 2           # under rank selection, the best individual's chance over the mean
elite: 1              # the best individuals, who always survive
crossover_rate: 0.7   # each pair's chance: convex hull for priorities, WMX for permutations
cut_rate: 0.6         # each pair's chance: one cut for switches and values
mutation_rate: 0.4    # each child's chance: two priorities, or two places of a permutation, swap
point_rate: 0.4       # each child's chance: one switch or value changes
local_search: 0       # each child's chance of it
verbose: false        # print DEAP's logbook
# A name in deap.tools, module.function, or {name: ..., argument: ...}. null is the operator in the comment.
select: null          # selShuffled: everyone breeds
mate: null            # arithmetic, WMX or cxOnePoint, by the kind of key
mutate: null          # a swap, a flip or a new value, by the kind of key
survive: null         # selRank or selRouletteBisect, as `selection` says
