problem: workers
tasks: workers10.csv
demand: {A: 0.6, B: 0.4}
note: Printed in full by Zhang and Gen (Tables 1-4). Nothing is corrected or assumed.
