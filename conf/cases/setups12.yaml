problem: setups
tasks: setups12.csv
cycle_time: 200
setups: setups12_setups.csv
note: Generated from seed 2.
