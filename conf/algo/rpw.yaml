_target_: alb.algorithms.textbook.RankedPositionalWeight
