"""The general search: annealing over exchanges of tasks, changes of crew and stations, and ruin and recreate."""
