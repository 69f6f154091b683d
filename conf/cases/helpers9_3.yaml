problem: helpers
tasks: helpers9_3.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 29000, w2: 39000, w3: 40000, w4: 32000, w5: 30000, w6: 32000, w7: 35000, w8: 39000}
note: Generated from seed 93. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
