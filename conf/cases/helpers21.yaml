problem: helpers
tasks: helpers21.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 31000, w2: 34000, w3: 39000, w4: 36000, w5: 30000, w6: 41000, w7: 36000, w8: 42000, w9: 41000, w10: 35000, w11: 36000, w12: 31000, w13: 38000, w14: 38000, w15: 33000}
note: Generated at a size of the paper on skilled workers and helpers, which prints no data, so its costs are not comparable.
