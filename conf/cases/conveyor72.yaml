problem: conveyor
tasks: conveyor72.csv
demand: {A: 3, B: 1, C: 2, D: 1}
launch_interval: 18
speed: 1
max_stations: 28
station_cost: 500
weights: {length: 50, stations: 1, duplication: 1}
note: Generated from seed 72, in the style of the conveyor paper's large problems, so the paper's figures are not
  comparable.
