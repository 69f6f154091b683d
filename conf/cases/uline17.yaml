problem: uline
tasks: uline17.csv
cycle_time: 14
period_demand:
  A: [9, 6, 9]
  B: [6, 9, 7]
  C: [7, 6, 6]
  D: [7, 8, 7]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 3, '2': 0, '3': 0, '4': 0}
hiring_cost:
  '1': [1598, 1982, 1794]
  '2': [1960, 1860, 1783]
  '3': [1891, 1591, 1730]
  '4': [1737, 1728, 1938]
firing_cost:
  '1': [1758, 1570, 1774]
  '2': [1781, 1743, 1731]
  '3': [1506, 1650, 1634]
  '4': [1594, 1504, 1923]
salary:
  '1': [339, 272, 485]
  '2': [268, 208, 126]
  '3': [236, 150, 365]
  '4': [441, 458, 107]
training_cost:
  '1':
    '2': [53, 64, 110]
    '3': [140, 88, 128]
    '4': [76, 149, 62]
  '2':
    '3': [149, 53, 108]
    '4': [118, 147, 78]
  '3':
    '4': [133, 53, 101]
note: Generated from seed 17. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
