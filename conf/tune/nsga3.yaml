population: {low: 8, high: 400, log: true}
crossover_rate: {low: 0.0, high: 1.0}
mutation_rate: {low: 0.002, high: 0.5, log: true}
