# @package _global_
# MOGA on case 3 of the paper on hierarchical workers. It keeps the best of three runs.
defaults:
  - override /algo: moga

case: case3
algo:
  population: 50
  generations: 300
  crossover_rate: 0.8
  mutation_rate: 0.1   # not said of what; read as of each gene
  tournament: 5   # a tenth of the population
  encoding: stations   # the paper's chromosome; it gives no repair, so that is ours
  local_search: 0
  elite: 0   # no elitism is named
  select: selTournament
  mutate: ${oc.select:operator_for.${.encoding},null}
  mate: null   # the paper's fragment crossover; DEAP's cxTwoPoint does not put one cut in each fragment
operator_for: {stations: mutUniformInt}   # another algo.encoding keeps its own mutation
