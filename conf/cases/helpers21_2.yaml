problem: helpers
tasks: helpers21_2.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 35000, w2: 40000, w3: 44000, w4: 34000, w5: 31000, w6: 44000, w7: 29000, w8: 38000, w9: 43000, w10: 38000,
  w11: 33000, w12: 37000, w13: 36000, w14: 38000, w15: 42000}
note: Generated from seed 212. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
