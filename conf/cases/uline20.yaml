problem: uline
tasks: uline20.csv
cycle_time: 14
period_demand:
  A: [6, 10, 6]
  B: [9, 8, 10]
  C: [9, 5, 9]
  D: [7, 7, 8]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 0, '2': 1, '3': 3, '4': 3}
hiring_cost:
  '1': [1701, 1630, 1501]
  '2': [1909, 1898, 1974]
  '3': [1734, 1546, 1797]
  '4': [1946, 1751, 1663]
firing_cost:
  '1': [1617, 1896, 1602]
  '2': [1649, 1730, 1954]
  '3': [1672, 1694, 1605]
  '4': [1819, 1526, 1678]
salary:
  '1': [169, 146, 483]
  '2': [288, 110, 489]
  '3': [160, 344, 222]
  '4': [377, 172, 251]
training_cost:
  '1':
    '2': [149, 143, 50]
    '3': [67, 137, 96]
    '4': [94, 117, 68]
  '2':
    '3': [52, 79, 105]
    '4': [117, 107, 81]
  '3':
    '4': [100, 99, 138]
note: Generated from seed 20. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
