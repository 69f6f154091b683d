problem: uline
tasks: uline10.csv
cycle_time: 14
period_demand:
  A: [6, 9, 9]
  B: [6, 5, 7]
  C: [8, 7, 6]
  D: [10, 10, 6]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 0, '2': 1, '3': 1, '4': 1}
hiring_cost:
  '1': [1722, 1614, 1502]
  '2': [1778, 1864, 1522]
  '3': [1669, 1959, 1663]
  '4': [1624, 1540, 1634]
firing_cost:
  '1': [1729, 1707, 1798]
  '2': [1581, 1699, 1971]
  '3': [1945, 1753, 1844]
  '4': [1957, 1623, 1876]
salary:
  '1': [368, 239, 366]
  '2': [347, 408, 355]
  '3': [132, 185, 350]
  '4': [445, 336, 305]
training_cost:
  '1':
    '2': [67, 103, 119]
    '3': [124, 94, 118]
    '4': [99, 112, 139]
  '2':
    '3': [71, 121, 106]
    '4': [62, 103, 54]
  '3':
    '4': [50, 106, 118]
note: Generated from seed 10. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
