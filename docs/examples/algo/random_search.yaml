_target_: random_search.RandomSearch
population: 100
generations: 50
stall: null
evaluations: null
encoding: null
