problem: multi_manned
tasks: two_sided16.csv
layout: two_sided
cycle_time: 180
note: Generated from seed 6.
