"""Compiles ahead, by giving every algorithm a short run on each kind of line."""

from collections.abc import Iterator
from concurrent.futures import as_completed
from contextlib import closing, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from alb import algorithms
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.io.sources import read
from alb.lab.processes import Workers
from alb.problems import build
from alb.problems.simple.generator import generate
from alb.solve import solve

_BUDGET = {"population": 12, "generations": 3, "evaluations": 200, "start_evaluations": 100}
_SECONDS = 0.5

# A search that proves its answer at once never reaches its later kernels, so each problem has a harder line too.
_LINES: dict[str, list[tuple[str | int, dict[str, Any]]]] = {
    "simple": [
        (150, {"cycle_time": 1000}),
        (150, {"stations": 40}),
        (20, {"layout": "u"}),
        (20, {"cycle_time": 200, "apart": [["1", "2"]]}),  # the textbook's rules compile only under a rule
        (20, {"cycle_time": 200, "max_moves": 5}),
    ],
    "uline": [("uline5", {}), ("uline20", {}), ("uline70", {})],
    "hierarchical": [("case1", {}), ("case4", {}), ("case2", {"stations": None, "cycle_time": 400})],
    "conveyor": [("conveyor4", {}), ("conveyor16", {}), ("conveyor48", {})],
    "workers": [("workers10", {}), ("workers35_5", {}), ("workers35_5", {"objectives": ["cycle_time"]})],
    "helpers": [("helpers9", {}), ("helpers32", {})],
    "setups": [("setups12", {}), ("setups12", {"objectives": ["stations", "smoothness"]})],
    "multi_manned": [("two_sided16", {}), ("two_sided16", {"cycle_time": None, "stations": 3})],
    "line": [("two_sided16", {"operator_cost": 1}), (20, {"stations": 5, "cobots": 2})],
}


def warm(jobs: int) -> Iterator[str]:
    """Yields the name of each part as it is ready."""
    # Problems share kernels, and two workers that meet the same one both compile it. So unlike parts run side by side.
    parts = [(kind, search) for kind in _LINES for search in (True, False)]
    with closing(Workers(min(jobs, len(parts)))) as workers:
        futures = (workers.submit(_exercise, *part) for part in parts)
        for future in futures if workers.count == 1 else as_completed(list(futures)):
            yield future.result()


def _exercise(kind: str, search: bool) -> str:
    lines = [_line(source, settings) for source, settings in _LINES[kind]]
    for name in ["auto"] if search else sorted({*algorithms.names()} - {"auto"}):
        defaults = algorithms.defaults(name)
        budget = {key: value for key, value in _BUDGET.items() if key in defaults}
        improving = {"local_search": 1} if "local_search" in defaults else {}
        for line in lines[: 1 if name in ("mip", "cpsat") else None]:
            _try(line, name, **budget)
            for encoding in line.encodings if "encoding" in defaults else ():
                _try(line, name, **budget, **improving, encoding=encoding)
    return f"{kind}: {'auto' if search else 'the other algorithms'}"


def _line(source: str | int, settings: dict[str, Any]) -> Problem:
    if isinstance(source, str):
        return read(source, **settings)
    case = generate(source, **settings)
    if "max_moves" in settings:  # it needs today's line, and takes uncertain times along
        today = tuple({"task": task, "station": str(1 + row // 3)} for row, task in enumerate(case.table.tasks))
        table = replace(case.table, amounts={"sd": (Fraction(2),) * source})
        case = replace(case, table=table, today=today, settings={**case.settings, "z": 1})
    if "cobots" in settings:
        numbers = {**case.table.numbers, "cobot_time": case.table.numbers["time"]}
        case = replace(case, table=replace(case.table, numbers=numbers))
    return build(case)


def _try(line: Problem, name: str, **parameters: Any) -> None:
    with suppress(InputError):  # not every algorithm takes every line and encoding
        if solve(line, name, time_limit=_SECONDS, **parameters).interrupted:
            raise KeyboardInterrupt
