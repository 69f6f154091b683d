problem: uline
tasks: uline16.csv
cycle_time: 14
period_demand:
  A: [7, 5, 8]
  B: [8, 6, 8]
  C: [6, 6, 6]
  D: [8, 8, 9]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 1, '2': 3, '3': 1, '4': 2}
hiring_cost:
  '1': [1841, 1753, 1922]
  '2': [1589, 1940, 1708]
  '3': [1606, 1837, 1718]
  '4': [1933, 1511, 1749]
firing_cost:
  '1': [1655, 1793, 1651]
  '2': [1998, 1563, 1933]
  '3': [1539, 1884, 1902]
  '4': [1656, 1877, 1755]
salary:
  '1': [223, 373, 429]
  '2': [341, 207, 401]
  '3': [326, 357, 168]
  '4': [351, 383, 140]
training_cost:
  '1':
    '2': [147, 130, 135]
    '3': [63, 142, 134]
    '4': [90, 57, 109]
  '2':
    '3': [60, 113, 143]
    '4': [146, 56, 115]
  '3':
    '4': [92, 118, 71]
note: Generated from seed 16. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
