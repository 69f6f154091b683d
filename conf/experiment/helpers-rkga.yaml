# @package _global_
# The random-key genetic algorithm of the paper on skilled workers and unskilled helpers (Table 1).
defaults:
  - override /algo: rkga

case: helpers61
algo:
  population: 100
  generations: 50000
  stall: 2000
  # Optuna chose the next four (make settings-helpers).
  stall_tolerance: 0.001   # given twice: 0.1% in section 3.4, 0.01% in step 6
  select: selRank   # the paper chooses parents by rank
  selection: rank   # of the survivors; algo.survive=selBest is another reading of its step 5
  pressure: 1.2   # not given
  elite: 1
  crossover_rate: 0.7
  cut_rate: 0.6
  mutation_rate: 0.4
  point_rate: 0.4
  encoding: crews
