population: {low: 30, high: 500, log: true}
crossover_rate: {low: 0.0, high: 1.0}
mutation_rate: {low: 0.05, high: 1.0}
immigration_rate: {low: 0.0, high: 0.2}
archive_rate: {low: 0.0, high: 0.6}
