problem: helpers
tasks: helpers9.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 31000, w2: 29000, w3: 36000, w4: 42000, w5: 38000, w6: 30000, w7: 37000, w8: 41000}
note: Generated at a size of the paper on skilled workers and helpers, which prints no data, so its costs are not comparable.
