problem: uline
tasks: uline70.csv
cycle_time: 14
period_demand:
  A: [10, 6, 9]
  B: [7, 10, 6]
  C: [8, 7, 8]
  D: [6, 5, 5]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 1, '2': 8, '3': 4, '4': 1}
hiring_cost:
  '1': [1824, 1632, 1807]
  '2': [1529, 1832, 1767]
  '3': [1814, 1754, 1977]
  '4': [1859, 1514, 1835]
firing_cost:
  '1': [1988, 1633, 1809]
  '2': [1614, 1945, 1579]
  '3': [1587, 1854, 1813]
  '4': [1878, 1768, 1696]
salary:
  '1': [458, 254, 369]
  '2': [272, 459, 124]
  '3': [446, 217, 160]
  '4': [229, 178, 236]
training_cost:
  '1':
    '2': [122, 78, 106]
    '3': [118, 100, 118]
    '4': [90, 51, 72]
  '2':
    '3': [119, 101, 51]
    '4': [129, 60, 101]
  '3':
    '4': [66, 129, 78]
note: Generated from seed 70. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
