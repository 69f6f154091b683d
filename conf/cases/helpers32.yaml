problem: helpers
tasks: helpers32.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 37000, w2: 39000, w3: 34000, w4: 37000, w5: 41000, w6: 39000, w7: 33000, w8: 42000, w9: 36000, w10: 36000, w11: 44000, w12: 40000, w13: 39000, w14: 39000, w15: 36000}
note: Generated at a size of the paper on skilled workers and helpers, which prints no data, so its costs are not comparable.
