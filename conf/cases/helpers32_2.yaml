problem: helpers
tasks: helpers32_2.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 35000, w2: 43000, w3: 29000, w4: 29000, w5: 32000, w6: 36000, w7: 36000, w8: 44000, w9: 33000, w10: 34000,
  w11: 36000, w12: 37000, w13: 43000, w14: 39000, w15: 31000}
note: Generated from seed 322. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
