# @package _global_
# The hybrid genetic algorithm of the paper on balancing and sequencing a moving conveyor.
defaults:
  - override /algo: hga

case: conveyor48
algo:
  crossover_rate: 0.85   # the middle of Table 6's levels; the text says 0.7 to 0.98
  mutation_rate: 0.15   # the middle of Table 6's levels; the text says 0.05 to 0.2
  population: 200   # not given
  phase_stall: [30, 60, 60]   # not given
  tournament: 2   # not given
  starts: 1   # no restart is named
  elite: 0   # no elitism is named
  encoding: segments   # segments-lp solves the paper's linear programs instead: the same lengths, far slower
