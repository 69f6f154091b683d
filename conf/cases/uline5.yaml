problem: uline
tasks: uline5.csv
cycle_time: 9                       # assumed
period_demand:                      # assumed, within the paper's U(5, 10)
  A: [8, 6, 9]
  B: [5, 7, 10]
  C: [9, 8, 6]
  D: [6, 10, 7]
regular_time: 200                   # assumed; per worker and period, in task time units
overtime_rate: 20                   # assumed; per time unit
hired_productivity: 0.7             # assumed
trained_productivity: 0.85          # assumed
initial_workers: {1: 5, 2: 1, 3: 1, 4: 0}
hiring_cost: {1: [1823, 1604, 1667], 2: [1813, 1530, 1959], 3: [1910, 1677, 1509], 4: [1878, 1628, 1651]}
firing_cost: {1: [1823, 1604, 1667], 2: [1813, 1530, 1959], 3: [1910, 1677, 1509], 4: [1878, 1628, 1651]}
salary: {1: [1800, 1600, 1500], 2: [1800, 1500, 1900], 3: [1900, 1677, 1500], 4: [1800, 1700, 1600]}
training_cost:
  1: {2: [118, 125, 118], 3: [64, 69, 83], 4: [127, 112, 117]}
  2: {3: [97, 95, 106], 4: [130, 65, 66]}
  3: {4: [124, 86, 146]}
note: Times, levels and the workers' costs are from the U-line paper's Tables 4-8. Precedence, cycle time, demand, regular time, overtime rate and productivities are assumed.
