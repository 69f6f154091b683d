_target_: alb.algorithms.mip.Mip
start_evaluations: 5000   # of the heuristic start, on random keys; 0 leaves SCIP on its own
verbose: false            # print SCIP's log
