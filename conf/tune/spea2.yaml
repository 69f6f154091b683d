population: {low: 8, high: 60, log: true}
tournament: {low: 1, high: 8}
crossover_rate: {low: 0.0, high: 1.0}
mutation_rate: {low: 0.002, high: 0.5, log: true}
