tasks: line.csv
cycle_time: 10
together: [[b, c]]
apart: [[d, e]]
pinned: {f: 4}
demand: {A: 2, B: 1}
