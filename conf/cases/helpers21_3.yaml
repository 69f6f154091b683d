problem: helpers
tasks: helpers21_3.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 29000, w2: 42000, w3: 43000, w4: 40000, w5: 40000, w6: 43000, w7: 29000, w8: 35000, w9: 39000, w10: 44000,
  w11: 30000, w12: 40000, w13: 38000, w14: 29000, w15: 41000}
note: Generated from seed 213. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
