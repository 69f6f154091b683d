# @package _global_
# The multi-path annealing that the paper on a moving conveyor sets against its genetic algorithm.
defaults:
  - override /algo: sa

case: conveyor48
algo:
  population: 1000   # as many paths as the genetic algorithm has individuals
  generations: null
  evaluations: 1000000   # not given; the reproduction gives it as many as the genetic algorithm took
  # The paper gives none of the next three, so Optuna chose them (make settings-conveyor).
  first_heat: 0.1
  last_heat: 0.005
  exchange: 3
  encoding: segments
