"""The line as it runs today, from a table's station column, beside a new plan."""

from collections.abc import Iterable
from dataclasses import dataclass

from alb.core.case import Row
from alb.core.checks import Plan, Verdict
from alb.core.errors import listing
from alb.core.problem import Problem
from alb.core.view import PlanView, Sheet
from alb.report.figures import Figures


@dataclass(frozen=True)
class Today:
    verdict: Verdict
    view: PlanView
    figures: Figures

    @classmethod
    def of(cls, instance: Problem) -> "Today":
        """Raises InputError if the station column does not make a plan of this problem."""
        plan = instance.plan_from(instance.case.today)
        verdict, view = instance.check(plan), instance.view(plan)
        return cls(verdict, view, Figures.of(view, verdict.objectives, instance.case.table.unit))


def names_of(instance: Problem) -> dict[str, str]:
    table = instance.case.table
    return dict(zip(table.tasks, table.names or [""] * len(table.tasks), strict=True))


def moves(instance: Problem, plan: Plan) -> Sheet:
    before, after = _places(instance.case.today), _places(instance.rows(plan))
    rows = tuple(
        (task, name, before.get(task, "none"), after.get(task, "none"))
        for task, name in names_of(instance).items()
        if before.get(task) != after.get(task)
    )
    return Sheet("Tasks that move", ("Task", "Name", "From station", "To station"), rows)


def _places(rows: Iterable[Row]) -> dict[str, str]:
    stations: dict[str, set[str]] = {}
    for row in rows:
        if row.get("task") and row.get("station"):
            stations.setdefault(row["task"], set()).add(row["station"])
    return {task: listing(sorted(found, key=lambda text: (len(text), text))) for task, found in stations.items()}
