problem: helpers
tasks: helpers11_2.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 35000, w2: 42000, w3: 34000, w4: 34000, w5: 31000, w6: 35000, w7: 38000, w8: 44000}
note: Generated from seed 112. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
