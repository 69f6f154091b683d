_target_: alb.algorithms.auto.Auto
