problem: hierarchical
tasks: case4.csv
stations: 6
worker_cost: {I: 350, II: 300, III: 250}
note: >-
  Tonge's graph: Table A2 of the paper on hierarchical workers. Corrected: a lost zero is restored in tasks
  24-34 (type II, models A and B); task 35 takes 180 for model C, and its cut-off predecessor list is completed.
