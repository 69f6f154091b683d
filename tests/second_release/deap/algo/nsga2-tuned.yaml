# @package _global_
# No significant difference on 2 unseen seeds at 40 evaluations: median loss 0% tuned, 0% baseline (p = 1, A12 = 0.5).
algo:
  _target_: alb.algorithms.nsga2.Nsga2
  population: 100
  generations: null
  stall: null
  evaluations: 1
  encoding: null
  tournament: 2
  crossover_rate: 0.9
  mutation_rate: 0.01999971215926698
  local_search: 0
  selection: deap
  verbose: false
  select: null
  mate: null
  mutate: null
  survive: null
