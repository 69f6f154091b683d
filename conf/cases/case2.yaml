problem: hierarchical
tasks: case2.csv
stations: 4
worker_cost: {I: 350, II: 300}
note: >-
  A gear reducer: Table 6 of the paper on hierarchical workers, as printed. The table has two models, although
  the paper's text says three.
