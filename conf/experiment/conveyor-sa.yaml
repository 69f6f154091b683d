# @package _global_
# The multi-path annealing that the paper on a moving conveyor sets against its genetic algorithm.
defaults:
  - override /algo: sa

case: conveyor48
algo:
  population: 200   # as many paths as the genetic algorithm has individuals
  generations: 1000   # not given
  first_heat: 0.3   # not given
  last_heat: 0.005   # not given
  exchange: 50   # given only as "periodically"
  encoding: segments
