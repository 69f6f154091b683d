problem: helpers
tasks: helpers11_1.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 35000, w2: 35000, w3: 37000, w4: 36000, w5: 42000, w6: 39000, w7: 41000, w8: 30000}
note: Generated from seed 111. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
