# @package _global_
# The hybrid genetic algorithm of the paper on balancing and sequencing a moving conveyor.
defaults:
  - override /algo: hga

case: conveyor48
algo:
  # Optuna chose the next six (make settings-conveyor). The paper gives only ranges for the first two.
  crossover_rate: 0.85   # 0.7 to 0.98
  mutation_rate: 0.2   # 0.05 to 0.2
  population: 1000
  phase_stall: [30, 300, 300]
  tournament: 2
  elite: 0
  select: selTournament
  starts: 1   # no restart is named
  evaluations: 1000000   # our limit on a run; the paper names none
  encoding: segments   # segments-lp solves the paper's linear programs instead: the same lengths, far slower
