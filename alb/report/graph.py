"""Where to draw each task of a precedence graph."""

from dataclasses import replace

from alb.core.errors import InputError
from alb.core.line import Line
from alb.core.precedence import neighbours
from alb.core.problem import Problem


def drawn_line(instance: Problem) -> Line:
    """Where models have their own precedence, the links of all; if they contradict each other, the first model's."""
    table = instance.case.table
    columns = [column for header, column in table.lists.items() if header.startswith("predecessors")]
    if not any(header.startswith("predecessors:") for header in table.lists):
        return instance.line
    joined = tuple(sum(lists, ()) for lists in zip(*columns, strict=True))
    try:
        return Line.of(replace(table, lists={"predecessors": joined}))
    except InputError:
        return Line.of(replace(table, lists={"predecessors": columns[0]}))


def positions(line: Line) -> list[tuple[int, float]]:
    """Each task's column and height. Every arc leads to the right, and tasks lie near their predecessors."""
    count = len(line.tasks)
    before, after = line.predecessors, neighbours(count, line.arcs)
    column = [0] * count
    for task in line.order:
        column[task] = max((column[other] + 1 for other in before[task]), default=0)
    for task in line.order:
        if after[task] and not before[task]:
            column[task] = min(column[other] for other in after[task]) - 1
    height = [0.0] * count

    def pull(task: int) -> float:
        return sum(height[other] for other in before[task]) / len(before[task]) if before[task] else float(count)

    for tasks in neighbours(max(column) + 1, ((column[task], task) for task in line.order)):
        for place, task in enumerate(sorted(tasks, key=pull)):
            height[task] = place - (len(tasks) - 1) / 2
    return list(zip(column, height, strict=True))
