"""The CP-SAT model of a line, and the search for a front with it."""
