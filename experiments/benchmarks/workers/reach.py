"""What the paper's decoder can reach on workers10, and how much of that gp-siff finds."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

import moocore
import numpy as np

import alb
from alb.core.blocks import Blocks
from alb.core.paths import CONF
from alb.core.precedence import Arc
from alb.line.instance import LineInstance
from alb.line.solvers.fast.workers.encodings import BisectionKeys

Point = tuple[float, ...]

SEEDS = range(1, 11)
PAPER = {
    "population": 500,
    "generations": 1000,
    "crossover_rate": 0.6,
    "mutation_rate": 0.2,
    "immigration_rate": 0.06,
    "archive_rate": 0,
}


def rounded(points: Iterable[Sequence[float]]) -> set[Point]:
    return {tuple(round(float(value), 9) for value in point) for point in points}


def sequences(count: int, arcs: Sequence[Arc]) -> Iterator[tuple[int, ...]]:
    """Every order that keeps precedence."""
    before = [{tail for tail, head in arcs if head == task} for task in range(count)]
    stack: list[tuple[int, ...]] = [()]
    while stack:
        start = stack.pop()
        if len(start) == count:
            yield start
        stack += [(*start, task) for task in range(count) if task not in start and before[task].issubset(start)]


def reachable_front(problem: LineInstance) -> set[Point]:
    """The front over every sequence with every order of the workers."""
    blocks, encoding = Blocks.of(problem.restrictions), BisectionKeys(problem)
    count = len(blocks.members)
    priorities = 1 - np.argsort(list(sequences(count, blocks.arcs)), axis=1) / count
    fronts = []
    for line_up in permutations(range(len(problem.times.workers))):
        keys = np.broadcast_to(
            np.array(line_up) / len(problem.times.workers), (len(priorities), len(problem.times.workers))
        )
        points, violation = encoding.evaluate(np.hstack((priorities, keys)))
        fronts.append(moocore.filter_dominated(points[violation == 0].round(9)))
    return rounded(moocore.filter_dominated(np.concatenate(fronts)))


def main() -> None:
    problem = alb.read("workers10")
    assert isinstance(problem, LineInstance)
    stored = json.loads((CONF / "reference" / "workers10.json").read_text(encoding="utf-8"))["solutions"]
    complete, reachable = rounded(list(each["objectives"].values()) for each in stored), reachable_front(problem)
    print(f"The complete front has {len(complete)} points. Bisection reaches {len(complete & reachable)} of them,")
    print(f"and its own front has {len(reachable)}.")
    runs: dict[str, tuple[dict, set[Point]]] = {
        "bisection, defaults": ({}, reachable),
        "bisection, the paper's settings": (PAPER, reachable),
        "breakpoints, defaults": ({"encoding": "breakpoints"}, complete),
    }
    for name, (parameters, target) in runs.items():
        found = [len(target & rounded(alb.solve(problem, "gp-siff", seed=seed, **parameters).points)) for seed in SEEDS]
        print(f"gp-siff, {name}: median {np.median(found):g} and least {min(found)} of {len(target)} points")


if __name__ == "__main__":
    main()
