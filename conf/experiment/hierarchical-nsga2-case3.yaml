# @package _global_
# NSGA-II on case 3 of the paper on hierarchical workers.
defaults:
  - override /algo: nsga2

case: case3
algo:
  population: 30
  generations: 300
  crossover_rate: 0.85
  mutation_rate: 0.01   # not said of what; read as of each gene
  tournament: 3   # a tenth of the population, as in MOGA
  encoding: stations   # the paper's chromosome; it gives no repair, so that is ours
  local_search: 0
  select: selTournament
  mutate: ${oc.select:operator_for.${.encoding},null}
  survive: selNSGA2
  mate: null   # the paper's fragment crossover; DEAP's cxTwoPoint does not put one cut in each fragment
operator_for: {stations: mutUniformInt}   # another algo.encoding keeps its own mutation
