problem: conveyor
tasks: conveyor6.csv
demand: {A: 2, B: 1, C: 3}
launch_interval: 28
speed: 1.5
max_stations: 5
station_cost: 50
weights: {length: 5, stations: 1, duplication: 1}
note: The conveyor paper's illustration (Table 1). The precedence figure is not available, so a chain is assumed.
