problem: uline
tasks: uline18.csv
cycle_time: 14
period_demand:
  A: [10, 8, 9]
  B: [8, 10, 9]
  C: [10, 5, 7]
  D: [8, 10, 5]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 2, '2': 3, '3': 2, '4': 0}
hiring_cost:
  '1': [1610, 1645, 1583]
  '2': [1691, 1569, 1855]
  '3': [1846, 1831, 1724]
  '4': [1545, 1554, 1887]
firing_cost:
  '1': [1931, 1667, 1927]
  '2': [1850, 1633, 1898]
  '3': [1924, 1785, 1897]
  '4': [1738, 1771, 1793]
salary:
  '1': [145, 212, 463]
  '2': [138, 339, 498]
  '3': [261, 183, 488]
  '4': [469, 147, 212]
training_cost:
  '1':
    '2': [96, 118, 131]
    '3': [112, 117, 148]
    '4': [114, 149, 98]
  '2':
    '3': [101, 136, 89]
    '4': [108, 146, 52]
  '3':
    '4': [115, 132, 74]
note: Generated from seed 18. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
