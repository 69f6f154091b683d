tasks: trim.csv
walking: trim_walking.csv
demand: {Base: 5, Comfort: 3, Sport: 2}
peak: 120%
operator_budgets: {Strain: 14}
rebalance: true
note: An invented trim line, which runs today at a takt of 76 s.
