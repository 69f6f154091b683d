problem: hierarchical
tasks: case1.csv
stations: 3
worker_cost: {I: 350, II: 300}
note: >-
  Table 1 of the paper on hierarchical workers. Corrected: task 6 takes type I 60 for model B, not the printed
  600; the loads of its Table 2 need 60.
