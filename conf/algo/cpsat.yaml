_target_: alb.algorithms.cpsat.CpSat
start_evaluations: 100   # random genomes, of which the best plans limit the model; 0 leaves CP-SAT on its own
verbose: false           # print CP-SAT's log
