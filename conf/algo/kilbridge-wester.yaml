_target_: alb.algorithms.textbook.KilbridgeWester
