problem: uline
tasks: uline8.csv
cycle_time: 14
period_demand:
  A: [10, 8, 9]
  B: [9, 6, 7]
  C: [6, 7, 9]
  D: [7, 9, 10]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 0, '2': 2, '3': 2, '4': 2}
hiring_cost:
  '1': [1612, 1676, 1624]
  '2': [1964, 1506, 1651]
  '3': [1675, 1612, 1636]
  '4': [1517, 1716, 1630]
firing_cost:
  '1': [1692, 1652, 1927]
  '2': [1861, 1956, 1713]
  '3': [1589, 1836, 1702]
  '4': [1559, 1585, 1977]
salary:
  '1': [439, 113, 203]
  '2': [492, 182, 253]
  '3': [159, 106, 491]
  '4': [294, 275, 187]
training_cost:
  '1':
    '2': [122, 105, 79]
    '3': [67, 102, 122]
    '4': [107, 102, 103]
  '2':
    '3': [60, 125, 58]
    '4': [86, 141, 62]
  '3':
    '4': [54, 60, 134]
note: Generated from seed 8. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
