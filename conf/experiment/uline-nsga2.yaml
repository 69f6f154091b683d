# @package _global_
# NSGA-II as Rabbani, Montazeri, Farrokhi-Asl and Rafiei tuned it for their U-line (Table 12).
defaults:
  - override /algo: nsga2

case: uline5
algo:
  population: 100
  generations: 100
  crossover_rate: 0.7
  mutation_rate: 0.5   # not said of what; read as of each individual
  tournament: 3   # not given; Optuna's choice (make settings-uline)
  encoding: stations
  local_search: 0
  select: selTournament
  survive: selNSGA2
