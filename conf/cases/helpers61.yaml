problem: helpers
tasks: helpers61.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 38000, w2: 37000, w3: 36000, w4: 37000, w5: 40000, w6: 31000, w7: 35000, w8: 35000, w9: 34000, w10: 37000, w11: 36000, w12: 44000, w13: 37000, w14: 41000, w15: 43000, w16: 39000, w17: 37000, w18: 37000, w19: 40000, w20: 38000, w21: 39000, w22: 41000, w23: 34000, w24: 34000, w25: 39000, w26: 38000, w27: 40000, w28: 42000, w29: 41000}
note: Generated at a size of the paper on skilled workers and helpers, which prints no data, so its costs are not comparable.
