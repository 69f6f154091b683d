population: {low: 20, high: 500, log: true}
selection: [rank, roulette]
pressure: {low: 1.2, high: 8.0, log: true}
elite: {low: 0, high: 10}
crossover_rate: {low: 0.0, high: 1.0}
cut_rate: {low: 0.0, high: 1.0}
mutation_rate: {low: 0.05, high: 1.0}
point_rate: {low: 0.05, high: 1.0}
