"""A line as a problem: its question, its check and its reports. It knows no solver."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from alb.core.case import Case, Row, is_spread
from alb.core.checks import Plan, Verdict
from alb.core.errors import InputError, listing
from alb.core.problem import Feature, Problem
from alb.core.view import PlanView
from alb.line import plan_rows
from alb.line.check import matching_of, verdict_on
from alb.line.model import LineModel
from alb.line.obstacles import obstacles
from alb.line.plans import stations_in, written
from alb.line.presets import HIERARCHICAL, LINE, PRESETS, WORKERS, Preset
from alb.line.settings import OBJECTIVES, LineSettings
from alb.line.staff import named_in_headers
from alb.line.today import OPERATOR, STATION, WORKER, Matching, TodaysLine, rows_today
from alb.line.uncertainty import quantile
from alb.line.view import as_drawn, view_of

Made = TypeVar("Made")
_LOWER_CHANCES = [Fraction(percent, 100) for percent in (99, 95, 90, 80, 70, 60, 50)]


class LineInstance(Problem):
    Settings = LineSettings
    columns = {"side": str}  # noqa: RUF012
    takes_rules = takes_setups = True
    plan_columns = plan_rows.COLUMNS
    settings: LineSettings

    def __init__(self, case: Case, settings: LineSettings, preset: Preset | None = None) -> None:
        preset, complete = preset or PRESETS[self.kind], settings
        if preset in (WORKERS, LINE) and settings.workers is settings.worker_cost is None:
            complete = replace(settings, workers=named_in_headers(case.table) or None)
        super().__init__(_with_today(case, complete) if settings.counts_moves else case, settings)
        self.model = model = LineModel.of(self.case.table, complete, preset)
        self.line, self.times, self.cycle_time = model.line, model.times, model.takt
        self._ask(preset.question(complete))
        model.posts_today  # noqa: B018 (a cell that cannot be read is refused now)
        slow = (model.z is not None, model.most_copies, model.today, model.is_ordered)
        self.closing_seconds_per_task = 3e-5 * (1 + 4 * sum(map(bool, slow)))

    def _ask(self, usual: list[str]) -> None:
        model, settings = self.model, self.settings
        self.any_plan_will_do = not usual
        if model.preset is LINE:
            self._refuse_what_only_workers_has()
            if "cost" in (settings.objectives or ()) and not model.staff.wages:
                raise InputError("the objective cost needs wages; add worker_cost or operator_cost")
        elif model.preset is WORKERS and not model.task_costs:
            usual.remove("cost")
        self.aim_at(OBJECTIVES if model.preset is LINE and settings.objectives else tuple(usual or ["cycle_time"]))
        sized = "operators" in self.objectives or ("stations" in self.objectives and not model.most_copies)
        limited = model.takt or model.most_people or (model.most_stations and not model.most_copies)
        free = not limited and settings.weights is settings.prefer is None
        self.no_question = free and sized and "cycle_time" in self.objectives

    def _refuse_what_only_workers_has(self) -> None:
        named, staff = self.settings.objectives, self.model.staff
        if "variation" in (*(named or ()), *(self.settings.weights or ()), *(self.settings.prefer or ())):
            raise InputError("only problem=workers has the objective variation, and these settings make a line")
        costs = [f"cost:{name}" for name in staff.names if staff.named and f"cost:{name}" in self.case.table.numbers]
        if costs and (named is None or "cost" in named):
            raise InputError(
                f"only problem=workers has costs by task ({listing(costs, 3)}), and these settings make a line. To do "
                'without them, ask for other objectives, as in "objectives=[cycle_time]", or ignore those columns'
            )

    def columns_read(self) -> set[str]:
        model, read = self.model, {header for rule in self.rules for header in rule.columns_read()}
        read |= {"side"} if model.sides else set()
        read |= {"equipment"} if self.settings.changeover is not None else set()
        read |= set(filter(is_spread, self.case.table.amounts)) if model.spreads else set()
        return read | ({STATION, OPERATOR, WORKER} if model.today else set())  # the labels change no answer

    def check(self, plan: Plan) -> Verdict:
        model, stations = self.model, written(plan)
        # Beside sequences, only those say what comes first within a station.
        tasks = [sorted(each.tasks, key=self.line.rank_of) if model.has_sequences else each.tasks for each in stations]
        back = {task for station in stations for task in station.back if model.u_shaped}
        return verdict_on(model, stations, self.misplaced(tasks, back))

    def matching(self, plan: Plan) -> Matching:
        """With today's line, even where moves do not count."""
        model = self.model
        today = model.today or TodaysLine.of(self.case.table, rows_today(self.case)).for_line(
            self.case.table, positions=len(model.positions) > 1, workers=not model.staff.identical
        )
        return matching_of(model, today, stations_in(model, plan))

    def obstacles(self) -> list[str]:
        return obstacles(self.model, self.restrictions)

    def view(self, plan: Plan) -> PlanView:
        return view_of(self.model, self._drawn, plan)

    @cached_property
    def _drawn(self) -> LineModel:
        return as_drawn(self.model, self.case.table)

    def rows(self, plan: Plan) -> list[Row]:
        return plan_rows.rows_of(self.model, plan)

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        return plan_rows.plan_from(self.model, rows)

    def features(self) -> list[Feature]:
        stated, model = self.stated_settings(), self.model
        lower = (chance for chance in _LOWER_CHANCES if quantile(chance) < (model.z or 0))
        chances = ({"reliability": chance} | ({"z": None} if "z" in stated else {}) for chance in lower)
        most = model.most_operators
        people = ({"operators": most + more} for more in (1, 2, 3, 5, 10, most)) if most else ()
        features: list[tuple[str, tuple[str, ...], Any]] = [
            ("parallel" if model.most_copies else "most_operators", ("max_parallel", "parallel", "operators"), people),
            ("rebalancing", ("rebalance", "max_moves"), self._more_moves()),
            ("uncertain_times", ("reliability", "z"), chances),
        ]
        given = ((name, {key: stated[key] for key in keys if key in stated}, looser) for name, keys, looser in features)
        return [Feature(*each) for each in given if each[1]]

    def _more_moves(self) -> Iterator[Mapping[str, int]]:
        most, more = self.model.most_moves, 0
        while most is not None and most + more < len(self.line.tasks):
            more += 1 + more // 5
            yield {"max_moves": most + more}

    def offers(self, texts: Sequence[str], numbers: Sequence[str]) -> list[str]:
        lines, model = [], self.model
        if not model.most_copies and (header := next((h for h in numbers if h.strip().lower() == "operators"), None)):
            lines.append(f"No station has parallel operators, whatever {header} says; for some, add max_parallel=N.")
        if not model.averaged and (header := next(filter(is_spread, numbers), None)):
            lines.append(f"The plan leaves no margin for the spread in {header}; for one, add reliability=0.95.")
        if "side" in (*texts, *numbers):
            lines.append("The column side limits nothing; layout=two_sided makes it count.")
        if "order" in (*texts, *numbers) and not model.is_ordered:
            keys = "setups=FILE, changeover=T, max_operators=N or layout=two_sided"
            lines.append(f"The column order counts only with {keys}.")
        return lines

    def advice(self) -> list[str]:
        model, lines = self.model, []
        if model.sides and "side" not in self.case.table.texts:
            lines.append("The table has no column side, so either operator may do any task.")
        today = {name for cell in set(model.today.workers) for name in model.people_in(cell)} if model.today else set()
        if gone := sorted(today - set(model.staff.names)):
            lines.append(f"Today's line has {listing(gone)}, but the workers do not, so those tasks have to move.")
        if model.preset is HIERARCHICAL and (model.most_stations or 0) > (useful := self.useful_stations()):
            lines.append(f"With more than about {useful} stations, the longest task sets the shortest cycle time.")
        return lines

    def useful_stations(self) -> int:
        """The bound of the paper on worker types: over models, the most ⌈Σ time / max time⌉ of the fastest type."""

        def slowness(worker: int) -> tuple[int, Fraction]:
            beyond = sum(self.times.of_task(task, worker) is None for task in self.line.order)
            return beyond, sum(self.times.loads(self.line.order, worker), Fraction())

        columns = self.times.columns[min(range(len(self.times.workers)), key=slowness)]
        times = [[time for time in column if time] for column in columns]
        return max((ceil(sum(column) / max(column)) for column in times if column), default=1)


def cached_for(make: Callable[[LineInstance], Made]) -> Callable[[LineInstance], Made]:
    """For what solvers make of an instance. It must not refer to the instance, or that would live for ever."""
    made: WeakKeyDictionary[LineInstance, Made] = WeakKeyDictionary()

    def cached(problem: LineInstance) -> Made:
        return made[problem] if problem in made else made.setdefault(problem, make(problem))

    return cached


def _with_today(case: Case, settings: LineSettings) -> Case:
    """Today's line becomes columns of the table, and so a part of the instance wherever that is stored."""
    today = TodaysLine.of(case.table, None if STATION in case.table.texts else case.today)
    if all(home is None for home in today.homes):
        key = (
            "rebalance" if settings.rebalance else "the objective moves" if settings.max_moves is None else "max_moves"
        )
        raise InputError(
            f"{key} needs a column station that says where each task is today. "
            "If it has another name, add columns.station=LETTER"
        )
    several, unlike = settings.shares_units, settings.workers or settings.worker_cost
    return replace(
        case, table=today.for_line(case.table, positions=several, workers=bool(unlike)).stored_in(case.table)
    )
