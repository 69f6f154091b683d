problem: helpers
tasks: helpers12_2.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 29000, w2: 36000, w3: 41000, w4: 36000, w5: 38000, w6: 38000, w7: 31000, w8: 35000}
note: Generated from seed 122. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
