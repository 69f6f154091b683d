_target_: alb.algorithms.textbook.Comsoal
evaluations: 1000     # balances to draw; null is no limit
