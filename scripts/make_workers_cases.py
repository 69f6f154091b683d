"""Rebuilds the twelve generated cases of the workers problem: `python -m scripts.make_workers_cases`."""

import dataclasses
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from alb.core.case import Case
from alb.io.case_writer import write_case
from alb.io.sources import CASES, read_case
from alb.problems.random_graph import random_predecessors
from alb.problems.workers.generator import generate

# Zhang and Gen's Table 5: tasks, then stations and the demand in per cent.
SIZES = {
    35: ((4, 5, 7, 12), (40, 40, 20)),
    70: ((7, 10, 14, 19), (20, 20, 10, 10, 40)),
    148: ((10, 14, 21, 29), (5, 5, 30, 20, 10, 10, 20)),
}
GRAPHS = {70: "case4", 148: "case5"}


def _graph(tasks: int) -> dict[str, Sequence[str]]:
    if tasks in GRAPHS:
        table = read_case(GRAPHS[tasks], {}).table
        return dict(zip(table.tasks, table.lists["predecessors"], strict=True))
    lists = random_predecessors(tasks, random.Random(tasks), free=0.05)
    return {str(task): before for task, before in enumerate(lists, 1)}


def cases() -> Iterator[Case]:
    for tasks, (counts, percentages) in SIZES.items():
        graph, demand = _graph(tasks), [Fraction(share, 100) for share in percentages]
        source = f"that of {GRAPHS[tasks]}" if tasks in GRAPHS else "generated too"
        note = (
            "Generated. Zhang and Gen print this benchmark's size and demand (Table 5) but no data, so their figures "
            f"are not comparable. Times and costs come from seed {tasks}, and the precedence is {source}."
        )
        for count in counts:
            case = generate(graph, workers=count, demand=demand, seed=tasks, name=f"workers{tasks}_{count}")
            yield dataclasses.replace(case, notes=(note,))


if __name__ == "__main__":
    for each in cases():
        print(write_case(each, CASES))
