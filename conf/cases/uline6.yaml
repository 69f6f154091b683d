problem: uline
tasks: uline6.csv
cycle_time: 14
period_demand:
  A: [5, 9, 10]
  B: [9, 6, 5]
  C: [9, 10, 7]
  D: [7, 10, 6]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 1, '2': 1, '3': 0, '4': 0}
hiring_cost:
  '1': [1805, 1607, 1927]
  '2': [1943, 1948, 1857]
  '3': [1767, 1506, 1596]
  '4': [1898, 1586, 1508]
firing_cost:
  '1': [1831, 1670, 1785]
  '2': [1963, 1843, 1817]
  '3': [1816, 1656, 1691]
  '4': [1693, 1770, 1699]
salary:
  '1': [248, 164, 447]
  '2': [350, 127, 194]
  '3': [316, 404, 482]
  '4': [303, 149, 325]
training_cost:
  '1':
    '2': [81, 61, 127]
    '3': [135, 107, 107]
    '4': [150, 98, 59]
  '2':
    '3': [116, 104, 110]
    '4': [88, 140, 102]
  '3':
    '4': [60, 74, 145]
note: Generated from seed 6. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
