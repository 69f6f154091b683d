problem: conveyor
tasks: conveyor4.csv
demand: {A: 3, B: 2, C: 5}
launch_interval: 20
speed: 1
max_stations: 6
station_cost: 50
weights: {length: 50, stations: 1, duplication: 1}   # assumed
note: The second part set of the conveyor paper's Problem 1 (Table 2). The precedence figure is not available, so a chain is assumed, and so are the weights.
