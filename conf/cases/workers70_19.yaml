problem: workers
tasks: workers70_19.csv
demand: {A: 0.2, B: 0.2, C: 0.1, D: 0.1, E: 0.4}
note: Generated. Zhang and Gen print this benchmark's size and demand (Table 5) but no data, so their figures are
  not comparable. Times and costs come from seed 70, and the precedence is that of case4.
