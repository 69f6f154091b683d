problem: helpers
tasks: helpers9_2.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 42000, w2: 43000, w3: 43000, w4: 35000, w5: 43000, w6: 43000, w7: 37000, w8: 32000}
note: Generated from seed 92. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
