problem: uline
tasks: uline19.csv
cycle_time: 14
period_demand:
  A: [6, 8, 7]
  B: [10, 5, 10]
  C: [10, 10, 9]
  D: [8, 8, 9]
regular_time: 280
overtime_rate: 20
hired_productivity: 0.7
trained_productivity: 0.85
initial_workers: {'1': 0, '2': 2, '3': 0, '4': 2}
hiring_cost:
  '1': [1723, 1687, 1734]
  '2': [1803, 1874, 1687]
  '3': [1523, 1651, 1634]
  '4': [1640, 1545, 2000]
firing_cost:
  '1': [1615, 1700, 1516]
  '2': [1998, 1587, 1584]
  '3': [1740, 1839, 1866]
  '4': [1783, 1554, 1863]
salary:
  '1': [405, 363, 146]
  '2': [118, 400, 323]
  '3': [123, 466, 449]
  '4': [171, 413, 266]
training_cost:
  '1':
    '2': [81, 119, 143]
    '3': [119, 54, 85]
    '4': [74, 68, 81]
  '2':
    '3': [87, 65, 125]
    '4': [106, 66, 59]
  '3':
    '4': [138, 107, 89]
note: Generated from seed 19. Times, demand and the workers' costs follow the ranges in the U-line paper's Table
  3; all else is assumed, so the paper's figures are not comparable.
