problem: hierarchical
tasks: case3.csv
stations: 5
worker_cost: {I: 350, II: 300}
note: >-
  A gear reducer: Table A1 of the paper on hierarchical workers, as printed.
