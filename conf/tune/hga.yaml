population: {low: 50, high: 1000, log: true}
tournament: {low: 2, high: 8}
crossover_rate: {low: 0.3, high: 1.0}
mutation_rate: {low: 0.05, high: 0.6}
elite: {low: 0.0, high: 0.3}
