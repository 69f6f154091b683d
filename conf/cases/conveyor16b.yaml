problem: conveyor
tasks: conveyor16.csv
demand: {A: 2, B: 3, C: 5}
launch_interval: 6
speed: 1
max_stations: 10
station_cost: 500
weights: {length: 50, stations: 1, duplication: 1}   # assumed
note: The second part set of the conveyor paper's Problem 2 (Table 3). The precedence figure is not available, so a chain is assumed, and so are the weights.
