"""The genetic algorithms' common ground on DEAP: individuals, operators, the loop and its logbook."""
