"""A plan as a table with each task's place in the working order, and back."""

from collections.abc import Sequence

from alb.core.case import Row
from alb.core.checks import Plan
from alb.core.rows import group_by_station, in_working_order
from alb.problems.setups.instance import SetupsInstance


def rows_of(_: SetupsInstance, plan: Plan) -> list[Row]:
    return [
        {"station": str(number), "order": str(place) if task else "", "task": task}
        for number, station in enumerate(plan["stations"], 1)
        for place, task in enumerate(station["tasks"] or [""], 1)
    ]


def plan_from_rows(problem: SetupsInstance, rows: Sequence[Row]) -> Plan:
    stations = enumerate(group_by_station(problem.line, rows, keep_order=True), 1)
    return {"stations": [{"tasks": in_working_order(own, f"station {number}")} for number, own in stations]}
