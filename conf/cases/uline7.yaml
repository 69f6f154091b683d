problem: uline
tasks: uline7.csv
cycle_time: 14
period_demand:
  A: [5, 9, 7]
  B: [9, 8, 7]
  C: [10, 8, 7]
  D: [9, 5, 5]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 1, '2': 0, '3': 1, '4': 0}
hiring_cost:
  '1': [1977, 1750, 1715]
  '2': [1520, 1992, 1842]
  '3': [1539, 1891, 1785]
  '4': [1793, 1904, 1948]
firing_cost:
  '1': [1918, 1660, 1674]
  '2': [1855, 1679, 1804]
  '3': [1754, 1796, 1908]
  '4': [1733, 1535, 1930]
salary:
  '1': [147, 238, 342]
  '2': [456, 440, 133]
  '3': [131, 474, 459]
  '4': [258, 431, 395]
training_cost:
  '1':
    '2': [137, 107, 86]
    '3': [141, 99, 135]
    '4': [94, 52, 109]
  '2':
    '3': [95, 71, 128]
    '4': [64, 113, 57]
  '3':
    '4': [77, 148, 86]
note: Generated from seed 7. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
