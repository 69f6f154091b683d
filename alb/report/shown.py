"""One plan as the terminal, the page, the workbook and a notebook all show it."""

from dataclasses import dataclass
from fractions import Fraction

from alb.core.checks import known
from alb.core.exact import plain
from alb.core.problem import Problem
from alb.core.result import Solution
from alb.core.view import SETUP, WAIT, Cell, Lane, Panel, PlanView, Sheet, length_of
from alb.line.instance import LineInstance
from alb.report.figures import Figures, rounded_down
from alb.report.timelines import timelines
from alb.report.today import Changes, names_of


@dataclass(frozen=True)
class Shown:
    instance: Problem
    view: PlanView
    figures: Figures
    changes: Changes | None  # from today's line, if the table has one
    repair: Changes | None  # from the plan that was given, if this is its repair

    @classmethod
    def of(cls, instance: Problem, solution: Solution) -> "Shown":
        view = instance.view(solution.plan)
        changes = Changes.of(instance, solution.plan, view)
        labels = instance.labels(solution.plan) if isinstance(instance, LineInstance) else []
        labels = labels or list(changes.labels if changes else ())
        figures = Figures.of(view, solution.objectives, instance.case.table.unit, labels)
        return cls(instance, view, figures, changes, Changes.of_repair(instance, solution.plan, figures.labels))

    @property
    def names(self) -> list[Cell]:
        """Of the stations, for a table: today's labels, or else their numbers."""
        return list(self.figures.labels if self.figures.relabelled else range(1, len(self.view.stations) + 1))

    def station_columns(self) -> dict[str, list[Cell]]:
        """By heading, what a table of stations says of their staff and their loads."""
        view, figures, stations = self.view, self.figures, self.view.stations
        columns: dict[str, list[Cell]] = {}
        if any(station.staff for station in stations):
            columns["staff"] = [station.staff for station in stations]
        if figures.shared:
            columns["operators"] = list(figures.operators)
        for model, name in enumerate(view.models):
            columns[f"load {name}".strip()] = [plain(loads[model]) for loads in figures.loads]
            if any(station.margins for station in stations):
                columns[f"margin {name}".strip()] = [round(float(each.margins[model]), 4) for each in stations]
        for kind in (SETUP, WAIT):
            if any(lost := [self._mean_length(kind, each.lanes) if each.lanes else Fraction() for each in stations]):
                columns[f"{kind}s"] = [round(float(time), 4) if len(view.models) > 1 else plain(time) for time in lost]
        if figures.parallel:
            columns["per unit"] = [round(float(peak), 4) for peak in figures.peaks]
        if figures.chances:
            columns["on time %"] = list(map(rounded_down, figures.chances))
        return columns

    def _mean_length(self, kind: str, lanes: tuple[Lane, ...]) -> Fraction:
        return sum((share * length_of(kind, lanes, model) for model, share in enumerate(self.view.shares)), Fraction())

    def panels(self) -> list[Panel]:
        """All that is shown beside the stations' loads."""
        own = timelines(self.view, self.names, names_of(self.instance), self.figures.unit)
        return [
            *([self.repair.moves] if self.repair else []),
            *self.view.tables,
            *self.rule_sheets(),
            *self.view.panels,
            *own,
        ]

    def rule_sheets(self) -> list[Sheet]:
        """A sheet with a row for each station, or none if no rule or objective describes stations."""
        rules, line = self.instance.criteria, self.instance.line
        stations = (known(line, [job.task for job in station.jobs]) for station in self.view.stations if rules)
        cells = [{title: cell for rule in rules for title, cell in rule.describe(tasks).items()} for tasks in stations]
        if not (titles := tuple(dict.fromkeys(title for row in cells for title in row))):
            return []
        rows = ((name, *(row.get(title, "") for title in titles)) for name, row in zip(self.names, cells, strict=True))
        plain_rows = tuple(tuple(cell if isinstance(cell, str) else plain(cell) for cell in row) for row in rows)
        return [Sheet("Rules at each station", ("station", *titles), plain_rows)]
