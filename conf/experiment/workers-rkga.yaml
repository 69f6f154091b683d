# @package _global_
# The random-key genetic algorithm that Zhang and Gen set against gp-siff.
defaults:
  - override /algo: rkga

case: workers35_4
algo:
  population: 500   # not given for this algorithm, nor are the next three: they are gp-siff's
  generations: 1000
  crossover_rate: 0.6
  mutation_rate: 0.2
  stall: null
  selection: roulette
  elite: 0   # no elitism is named
  encoding: bisection
  survive: ${oc.select:operator_for.${.selection},null}
operator_for: {roulette: selRoulette}   # selRouletteBisect makes the very same choices, far faster
