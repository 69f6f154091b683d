problem: helpers
tasks: helpers32_3.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 29000, w2: 31000, w3: 30000, w4: 31000, w5: 39000, w6: 31000, w7: 38000, w8: 35000, w9: 36000, w10: 35000,
  w11: 33000, w12: 40000, w13: 36000, w14: 32000, w15: 36000}
note: Generated from seed 323. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
