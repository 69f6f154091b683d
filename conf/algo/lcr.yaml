_target_: alb.algorithms.textbook.LargestCandidate
