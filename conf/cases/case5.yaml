problem: hierarchical
tasks: case5.csv
stations: 10
worker_cost: {I: 350, II: 300, III: 250}
note: Reconstructed. The paper on hierarchical workers prints this case's precedence (Table A3) but no times. They
  are generated from seed 5 by the rules of its section 4.5, so its Tables 13 and 14 are not comparable.
