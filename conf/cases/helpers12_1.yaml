problem: helpers
tasks: helpers12_1.csv
cycle_time: 350
station_cost: 180000
helper_salary: 15000
max_assignments: 8
salary: {w1: 44000, w2: 34000, w3: 43000, w4: 30000, w5: 35000, w6: 44000, w7: 41000, w8: 32000}
note: Generated from seed 121. The paper on skilled workers and helpers prints this example's size (Table 2) but
  no data, so its costs are not comparable.
