population: {low: 20, high: 300, log: true}
repository: {low: 10, high: 150}
divisions: {low: 3, high: 30}
inertia: {low: 0.2, high: 0.95}
personal_learning: {low: 0.5, high: 2.5}
global_learning: {low: 0.5, high: 2.5}
mutation_rate: {low: 0.0, high: 1.0}
