# @package _global_
# Zhang and Gen's gp-siff genetic algorithm for named workers.
defaults:
  - override /algo: gp-siff

case: workers35_4
algo:
  population: 500
  generations: 1000
  stall: null
  crossover_rate: 0.6   # the paper swaps its two crossovers in places; arithmetic acts on the keys, WMX on the workers
  mutation_rate: 0.2
  immigration_rate: 0.06
  archive_rate: 0   # the archive takes no part in breeding
  encoding: bisection
  survive: selTournament
