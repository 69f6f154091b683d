# @package _global_
# NSGA-II on case 1 of the paper on hierarchical workers.
defaults:
  - override /algo: nsga2

case: case1
algo:
  population: 5
  generations: 100
  crossover_rate: 0.9
  mutation_rate: 0.05   # not said of what; read as of each gene
  tournament: 1   # a tenth of the population, rounded up, as in MOGA
  encoding: stations   # the paper's chromosome; it gives no repair, so that is ours
  local_search: 0
  select: selTournament
  mutate: ${oc.select:operator_for.${.encoding},null}
  survive: selNSGA2
  mate: null   # the paper's fragment crossover; DEAP's cxTwoPoint does not put one cut in each fragment
operator_for: {stations: mutUniformInt}   # another algo.encoding keeps its own mutation
