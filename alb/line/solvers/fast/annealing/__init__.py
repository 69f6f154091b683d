"""Annealing of a finished plan, for lines with one worker a station. It keeps every rule at every step."""
