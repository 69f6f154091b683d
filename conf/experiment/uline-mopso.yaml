# @package _global_
# MOPSO as Rabbani, Montazeri, Farrokhi-Asl and Rafiei tuned it for their U-line (Table 12).
defaults:
  - override /algo: mopso

case: uline5
algo:
  population: 50
  generations: 125
  repository: 75
  inertia: 0.7
  personal_learning: 1.5
  global_learning: 1
  divisions: 3   # not given; Optuna's choice (make settings-uline)
  mutation_rate: 1   # likewise
  encoding: keys   # how a particle stands for a balance is not given
