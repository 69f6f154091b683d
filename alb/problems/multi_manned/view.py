"""A plan as a table with each task's operator and its place in that operator's order, and back."""

from collections.abc import Sequence
from typing import Any

from alb.core.case import Row
from alb.core.checks import Plan
from alb.core.errors import InputError, listing
from alb.core.ordered_line import EITHER
from alb.core.rows import group_by_station, in_working_order, tasks_in
from alb.problems.multi_manned.instance import SIDE_WORDS, MultiMannedInstance


def rows_of(_: MultiMannedInstance, plan: Plan) -> list[Row]:
    found: list[Row] = []
    for number, station in enumerate(plan["stations"], 1):
        turns = [
            {"operator": operator, "order": str(place), "task": task}
            for operator, tasks in station["sequences"].items()
            for place, task in enumerate(tasks, 1)
        ]
        found += [{"station": str(number)} | turn for turn in turns or [{"task": ""}]]
    return found


def plan_from_rows(problem: MultiMannedInstance, rows: Sequence[Row]) -> Plan:
    if any(row["task"] and row["station"] and not ("operator" in row or _operator(problem, row)) for row in rows):
        raise InputError(
            f"the table does not say who does each task; add a column operator with {listing(problem.operators)}"
        )
    stations = enumerate(group_by_station(problem.line, rows, keep_order=True), 1)
    return {"stations": [_station(problem, number, own) for number, own in stations]}


def _station(problem: MultiMannedInstance, number: int, rows: Sequence[Row]) -> dict[str, Any]:
    shares: dict[str, list[Row]] = {}
    for row in rows:
        if row.get("task") and (operator := _operator(problem, row)):
            shares.setdefault(operator, []).append(row)
    sequences = {
        operator: in_working_order(shares[operator], f"operator {operator} at station {number}")
        for operator in sorted(shares, key=lambda name: (len(name), name))
    }
    return {"tasks": sorted(tasks_in(rows), key=problem.line.rank_of), "sequences": sequences}


def _operator(problem: MultiMannedInstance, row: Row) -> str:
    """Where the row names none, the only one who could do the task. Otherwise the check reports it."""
    named, task = row.get("operator", ""), problem.line.index.get(row["task"])
    if not problem.sides:
        return named or ("1" if len(problem.operators) == 1 else "")
    side = SIDE_WORDS.get(named.lower(), EITHER) if named or task is None else problem.sides[task]
    return named if side == EITHER else problem.operators[side]
