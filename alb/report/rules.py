"""What the rules that are on have to say of a plan."""

from alb.core.checks import known
from alb.core.exact import plain
from alb.core.problem import Problem
from alb.core.view import PlanView, Sheet


def rule_sheets(instance: Problem, view: PlanView) -> list[Sheet]:
    """A sheet with a row for each station, or none if no rule describes stations."""
    stations = (known(instance.line, [job.task for job in station.jobs]) for station in view.stations if instance.rules)
    cells = [
        {title: cell for rule in instance.rules for title, cell in rule.describe(tasks).items()} for tasks in stations
    ]
    if not (titles := tuple(dict.fromkeys(title for row in cells for title in row))):
        return []
    rows = ((number, *(row.get(title, "") for title in titles)) for number, row in enumerate(cells, 1))
    plain_rows = tuple(tuple(cell if isinstance(cell, str) else plain(cell) for cell in row) for row in rows)
    return [Sheet("Rules at each station", ("station", *titles), plain_rows)]
