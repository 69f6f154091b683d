_target_: alb.algorithms.sa.Annealing
population: 32        # paths
generations: 7000     # moves on each path, over all weight vectors; null is no limit, here and in the next two
stall: null           # generations without progress, for each weight vector
evaluations: null
encoding: null        # segments where the problem has it, else keys
first_heat: 0.3       # temperatures, in units of the mean rise of an early move
last_heat: 0.005
exchange: 200         # generations between exchanges; null leaves the paths apart
weight_vectors: 7     # at most this many without `weights`; each objective's own end is always one
