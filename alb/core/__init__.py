"""Data and contracts: lines, times, exact numbers, problems, rules, runs and results. No Numba and no SCIP."""
