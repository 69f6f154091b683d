problem: helpers
tasks: helpers12_3.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 41000, w2: 29000, w3: 37000, w4: 44000, w5: 39000, w6: 41000, w7: 36000, w8: 33000}
note: Generated from seed 123. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
