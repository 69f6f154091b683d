problem: workers
tasks: workers35_7.csv
demand: {A: 0.4, B: 0.4, C: 0.2}
note: Generated. Zhang and Gen print this benchmark's size and demand (Table 5) but no data, so their figures are
  not comparable. Times and costs come from seed 35, and the precedence is generated too.
