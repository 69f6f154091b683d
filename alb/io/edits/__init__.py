"""A plan.xlsx or plan.csv that a person has edited. Its task data is simply used, but a new search would drop its plan.

rows      a plan's rows, and how two sets of them differ
record    the hidden sheet in which a workbook keeps what alb wrote
restated  what a workbook's other sheets say of the plan, for one that has no record
finding   the edits, from the best evidence that a file has
doubt     what a run does about them
"""
