population: {low: 4, high: 256, log: true}
first_heat: {low: 0.02, high: 2.0, log: true}
last_heat: {low: 0.0005, high: 0.02, log: true}
exchange: {low: 20, high: 2000, log: true}
