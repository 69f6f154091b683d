_target_: alb.algorithms.mopso.Mopso
population: 100
generations: 1000       # null is no limit, here and in the next two
stall: null             # generations without progress
evaluations: null
encoding: null          # keys
repository: 75          # the most leaders that are kept
divisions: 10           # of the grid, along each objective
inertia: 0.7
personal_learning: 1.5
global_learning: 1.5
mutation_rate: 0.5      # each particle's chance of having one key drawn anew
