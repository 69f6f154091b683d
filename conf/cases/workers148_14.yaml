problem: workers
tasks: workers148_14.csv
demand: {A: 0.05, B: 0.05, C: 0.3, D: 0.2, E: 0.1, F: 0.1, G: 0.2}
note: Generated. Zhang and Gen print this benchmark's size and demand (Table 5) but no data, so their figures are
  not comparable. Times and costs come from seed 148, and the precedence is that of case5.
