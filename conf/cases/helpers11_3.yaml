problem: helpers
tasks: helpers11_3.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 34000, w2: 40000, w3: 34000, w4: 44000, w5: 38000, w6: 36000, w7: 41000, w8: 43000}
note: Generated from seed 113. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
