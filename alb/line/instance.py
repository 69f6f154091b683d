"""A line as a problem: its question, its check and its reports. It knows no solver."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import Any, Self, TypeVar
from weakref import WeakKeyDictionary

from alb.core.case import Case, Row, is_spread
from alb.core.checks import Plan, Verdict, known, with_labels
from alb.core.errors import InputError, listing
from alb.core.primitives import Allowed
from alb.core.problem import Feature, Problem
from alb.core.restrictions import Restrictions
from alb.core.rows import LABEL, OPERATOR, STATION, WORKER
from alb.core.rule import Rule
from alb.core.view import PlanView
from alb.line import objectives, plan_rows
from alb.line.check import matching_of, verdict_on
from alb.line.draft import locking, repairing, standing
from alb.line.model import Hold, LineModel, Station
from alb.line.objectives import SMOOTHNESS, value_of
from alb.line.obstacles import obstacles
from alb.line.options import TAKE_RATE
from alb.line.places import positions_that_are_labels, with_places
from alb.line.plans import Written, station_in, written
from alb.line.presets import HIERARCHICAL, LINE, PRESETS, WORKERS, Preset
from alb.line.settings import OBJECTIVES, LineSettings
from alb.line.staff import with_staff
from alb.line.timing import Recall
from alb.line.today import MOVE_COST, Matching, TodaysLine, has_labels, has_move_costs, rows_today
from alb.line.uncertainty import quantile
from alb.line.view import as_drawn, view_of
from alb.rules.locks import LOCKED, Locks, locked_in

Made = TypeVar("Made")
_RAISES = [Fraction(percent, 100) for percent in (110, 125, 150, 200)]
_LOWER_CHANCES = [Fraction(percent, 100) for percent in (99, 95, 90, 80, 70, 60, 50)]


class LineInstance(Problem):
    Settings = LineSettings
    columns = {"side": str}  # noqa: RUF012
    takes_rules = takes_setups = True
    plan_columns = plan_rows.COLUMNS
    settings: LineSettings

    def __init__(self, case: Case, settings: LineSettings, preset: Preset | None = None) -> None:
        preset, case = preset or PRESETS[self.kind], with_places(case)
        absent = [settings.absent] if isinstance(settings.absent, str) else settings.absent or None
        settings = replace(settings, places=case.settings.get("places"), absent=absent)
        complete = with_staff(case.table, settings) if preset in (WORKERS, LINE) else settings
        settings = replace(settings, available=complete.available)  # a workbook's reader learns the types from it
        super().__init__(
            _with_today(case, complete) if settings.counts_moves or locked_in(case.table) else case, settings
        )
        self.model = model = LineModel.of(self.case.table, complete, preset)
        self.recall: Recall = operator.call  # whoever checks many plans that are nearly alike puts a cache here
        self.line, self.times, self.cycle_time = model.line, model.times, settings.takt
        self.opaque_objectives = tuple(objectives.opaque_names(vars(settings)))
        self.own_objectives = objectives.built(self.opaque_objectives, self.case.table, case.settings)
        self._ask(preset.question(complete))
        if case.draft:
            self.model = repairing(model, self.case.table, case.draft)
            self.objectives, self.weights, self.prefer = ("moves",), None, (Fraction(1),)
            self.any_plan_will_do = self.no_question = False
        model.posts_today, self.model.posts_today  # noqa: B018 (a cell that cannot be read is refused now)
        slow = (model.z is not None, model.most_copies, self.model.today, model.is_ordered)
        self.closing_seconds_per_task = 3e-5 * (1 + 4 * sum(map(bool, slow)))

    def adopt(self, rules: tuple[Rule, ...]) -> None:
        """A repair or the editor adds its own locks, and the side in a pin such as 040L becomes part of the model."""
        table, rows = self.case.table, [*self.case.locks, *(row for row in self.case.draft if LOCKED in row)]
        if rows:
            self.model, locks = locking(self.model, table, rows)
            rules = (*(rule for rule in rules if not isinstance(rule, Locks)), Locks(table, None, locks))
        model = self.model
        super().adopt(rules)
        if sided := [each for each in self.restrictions.all(Allowed) if each.side] if model.is_built else ():
            holds = (Hold(each.task, model.positions.index(each.side), None, "pinned") for each in sided)
            self.model = replace(model, holds=(*model.holds, *holds))

    def _ask(self, usual: list[str]) -> None:
        model, settings = self.model, self.settings
        self.any_plan_will_do = not (usual or self.opaque_objectives)
        if model.preset is LINE:
            self._refuse_what_only_workers_has()
            if "cost" in (settings.objectives or ()) and not (model.staff.wages or model.cobot_cost is not None):
                raise InputError("the objective cost needs wages; add worker_cost or operator_cost")
            if "cobots" in (settings.objectives or ()) and not model.has_cobots:
                raise InputError("the objective cobots needs cobots=Q, the most that the line may have")
        elif model.preset is WORKERS and not model.task_costs:
            usual.remove("cost")
        self._usual = tuple(usual)
        offered = OBJECTIVES if model.preset is LINE and settings.objectives else usual
        self.aim_at((*offered, *self.opaque_objectives) or ("cycle_time",))
        if model.takt and "moves" in self.objectives and settings.prefer is None:  # the fewest that meet the takt
            self.prefer = tuple(Fraction(name == "moves") for name in self.objectives)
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
        model, read = self.model, {header for each in self.criteria for header in each.columns_read()}
        read |= {"side"} if model.sides else set()
        by_kind = self.settings.skills and not model.line.index.keys() <= set().union(*self.settings.skills.values())
        read |= {"equipment"} if self.settings.changeover is not None or self.settings.machines or by_kind else set()
        read |= set(filter(is_spread, self.case.table.amounts)) if model.spreads else set()
        read |= {"zone"} if self.settings.one_per_zone or self.settings.walking is not None else set()
        read |= {*model.budgets, *[TAKE_RATE] * bool(model.averaged and model.rates)}
        read |= {MOVE_COST} if model.today and has_move_costs(self.case.table) else set()
        read |= {LABEL} if model.is_built else set()  # otherwise the labels change no answer
        return read | ({STATION, OPERATOR, WORKER} if model.today else set())

    def check(self, plan: Plan) -> Verdict:
        stations = written(plan)
        smooths = SMOOTHNESS in self.opaque_objectives
        verdict = verdict_on(self.model, stations, self.misplaced_in(stations), self.recall, smooths)
        if self.own_objectives:
            verdict = self._with_own_values(verdict, stations)
        if verdict.violations and (labels := self.labels(plan)):
            return replace(verdict, violations=[with_labels(each, labels) for each in verdict.violations])
        return verdict

    def _with_own_values(self, verdict: Verdict, stations: Sequence[Written]) -> Verdict:
        tasks = self.line.in_order(known(self.line, each.tasks) for each in stations)
        values = {each.name: value_of(each, tasks, len(self.line.tasks)) for each in self.own_objectives}
        defined = {name: value for name, value in values.items() if value is not None}
        undefined = (name for name in self.objectives if name in values and name not in defined)
        lacking = [f"the objective {name} has no value with an empty station" for name in undefined]
        return Verdict(verdict.violations or lacking, verdict.objectives | defined, verdict.figures)

    @property
    def opaque(self) -> list[str]:
        """What solvers can only ask about, one plan at a time, each in a few words."""
        named = (f"the objective {name}" for name in self.opaque_objectives if name in self.objectives)
        return [*(f"the rule {rule.name}" for rule in self.rules if rule.is_opaque), *named]

    def plain(self, *further: Rule) -> Self:
        """Without all that is opaque, and with further rules. If no objective is left, it has its usual ones."""
        plain = copy(self)
        plain.rules = (*(rule for rule in self.rules if not rule.is_opaque), *further)
        plain.restrictions = Restrictions(self.line, plain.rules)
        plain.opaque_objectives = plain.own_objectives = ()
        weights = dict(zip(self.objectives, self.weights or self.prefer, strict=True))
        if kept := self.plain_objectives:
            plain.objectives, plain.weights = kept, self.weights and tuple(weights[name] for name in kept)
        else:
            plain.objectives, plain.weights, plain.any_plan_will_do = (
                self._usual or ("cycle_time",),
                None,
                not self._usual,
            )
        plain.prefer = (Fraction(1),) * len(plain.objectives)
        return plain

    @property
    def plain_objectives(self) -> tuple[str, ...]:
        """Those that are not opaque, if any of them counts."""
        weights = dict(zip(self.objectives, self.weights or [1] * len(self.objectives), strict=True))
        kept = tuple(name for name in self.objectives if name not in self.opaque_objectives)
        return kept if any(map(weights.get, kept)) and not self.any_plan_will_do else ()

    def misplaced_in(self, stations: Sequence[Written]) -> list[str]:
        """The part of the check that needs no timing."""
        model = self.model
        # Beside sequences, only those say what comes first within a station.
        tasks = [sorted(each.tasks, key=self.line.rank_of) if model.has_sequences else each.tasks for each in stations]
        return self.misplaced(tasks, {task for station in stations for task in station.back if model.u_shaped})

    def labels(self, plan: Plan) -> list[str]:
        """What the plant calls the plan's stations. There are none if it only counts them from 1."""
        model, stated = self.model, [station.place for station in written(plan)]
        numbers = [str(number) for number in range(1, len(stated) + 1)]
        is_labelled = model.is_built or has_labels(self.rows_today)
        if model.is_built or any(stated):
            known_as = zip(stated, [*model.places, *numbers[len(model.places) :]], strict=False)
            labels = [usual if place is None else place for place, usual in known_as]
            # A repair states mere positions. Any other plan that states numbers means today's stations by them.
            return labels if is_labelled or labels != numbers or not self.case.draft else []
        with suppress(InputError):  # today's line may make no sense, and nothing but the labels depends on it
            return self.matching(plan).labels if is_labelled else []
        return []

    def matching(self, plan: Plan) -> Matching:
        """With today's line, even where moves do not count. For a repair too, that is the line as it runs."""
        model, stated = self.model.as_it_runs, written(plan)
        labels = self.labels(plan) if model.is_built or any(each.place for each in stated) else []
        labels = labels or ([] if model.today else list(self.model.places))  # a repair keeps its plan's numbers
        return matching_of(model, self._today, [station_in(model, each) for each in stated], labels)

    @cached_property
    def rows_today(self) -> tuple[Row, ...]:
        return rows_today(self.case)

    @cached_property
    def _today(self) -> TodaysLine:
        model, table = self.model.as_it_runs, self.case.table
        if model.today:
            return model.today
        today = TodaysLine.of(table, self.rows_today)
        today = today.for_line(
            positions=len(model.positions) > 1, workers=not model.staff.identical, is_stored=STATION in table.texts
        )
        return today.on(model.places) if model.places else today

    @property
    def has_order_today(self) -> bool:
        return any(row.get("order") for row in self.case.draft or self.rows_today)

    @cached_property
    def standing(self) -> list[Station]:
        """The plan that the moves count from, if they count."""
        return standing(self.model, self.case.draft or self.rows_today) if self.model.today else []

    def obstacles(self) -> list[str]:
        return obstacles(self.model, self.restrictions)

    def view(self, plan: Plan) -> PlanView:
        return view_of(self.model, self._drawn, plan, self.labels(plan), self.recall)

    @cached_property
    def _drawn(self) -> LineModel:
        return as_drawn(self.model, self.case.table)

    def rows(self, plan: Plan) -> list[Row]:
        return plan_rows.rows_of(self.model, plan, self.labels(plan))

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        return plan_rows.plan_from(self.model.as_it_runs, rows)

    def features(self) -> list[Feature]:
        stated, model = self.stated_settings(), self.model
        lower = (chance for chance in _LOWER_CHANCES if quantile(chance) < (model.z or 0))
        chances = ({"reliability": chance} | ({"z": None} if "z" in stated else {}) for chance in lower)
        most = model.most_operators
        people = ({"operators": most + more} for more in (1, 2, 3, 5, 10, most)) if most else ()
        budgets = (
            {"operator_budgets": {name: ceil(limit * factor) for name, (_, limit) in model.budgets.items()}}
            for factor in _RAISES
        )
        absent = stated.get("absent", ())
        features: list[tuple[str, tuple[str, ...], Any]] = [
            ("parallel" if model.most_copies else "most_operators", ("max_parallel", "parallel", "operators"), people),
            ("rebalancing", ("rebalance", "max_moves"), self._more_moves()),
            ("uncertain_times", ("reliability", "z"), chances),
            ("operator_budgets", ("operator_budgets",), budgets),
            ("one_per_zone", ("one_per_zone",), ()),
            ("absences", ("absent",), ({"absent": [each for each in absent if each != name]} for name in absent)),
            ("available", ("available",), _more_of("available", stated)),
            ("machines", ("machines",), _more_of("machines", stated, model.machines.unneeded)),
            ("cobots", ("cobots",), ({"cobots": stated["cobots"] + more} for more in (1, 2, 5) if model.has_cobots)),
            ("peak", ("peak",), ({"peak": model.peak + Fraction(more, 10)} for more in range(1, 6) if model.peak)),
        ]
        given = ((name, {key: stated[key] for key in keys if key in stated}, looser) for name, keys, looser in features)
        return [Feature(*each) for each in given if each[1]]

    def _more_moves(self) -> Iterator[Mapping[str, int]]:
        most, more = self.settings.max_moves, 0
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
        if TAKE_RATE in numbers and model.rates:
            lines.append("Every option counts in full; load=average or peak=130% would weigh it by its take rate.")
        if "zone" in (*texts, *numbers):
            lines.append("The column zone limits nothing; walking=FILE or one_per_zone=true makes it count.")
        if MOVE_COST in numbers and not model.today:
            lines.append("The column move_cost counts only with rebalance=true or max_moves=N.")
        if "order" in (*texts, *numbers) and not model.is_ordered:
            keys = "setups=FILE, changeover=T, max_operators=N or layout=two_sided"
            lines.append(f"The column order counts only with {keys}.")
        return lines

    def advice(self) -> list[str]:
        model, lines = self.model, []
        if not model.is_built:
            lines += positions_that_are_labels(self.case)
        if self.case.today and self.rows_today is not self.case.today and not self.case.draft:
            lines.append(f"Today's line is the column {STATION}. If it is now the column station, add edits=today.")
        if model.sides and "side" not in self.case.table.texts:
            lines.append("The table has no column side, so either operator may do any task.")
        today = (
            {name for cell in set(model.today.workers) for name in model.staff.people_in(cell)}
            if model.today
            else set()
        )
        if gone := sorted(today - set(model.staff.names)):
            lines.append(f"Today's line has {listing(gone)}, but the workers do not, so those tasks have to move.")
        if model.machines.unneeded and model.machines.unlimited:  # one may be another spelling of the other
            lines.append(
                f"No task needs {listing(model.machines.unneeded)}, and the stock of machines does not list "
                f"{listing(model.machines.unlimited)}, of which there is then no limit."
            )
        if model.cobot_cost is not None and not (model.staff.wages or "cost" in self.objectives):
            lines.append("There are no wages, so cobot_cost decides nothing; add operator_cost=W or worker_cost.")
        if model.most_cobots and self.objectives == ("cycle_time",):
            lines.append('To see what each further cobot buys, add "objectives=[cycle_time,cobots]".')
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


def _more_of(key: str, stated: Mapping[str, Any], idle: Sequence[str] = ()) -> Iterator[dict[str, Any]]:
    """More of one kind at a time, and in the end of all."""
    stock = {kind: count for kind, count in stated.get(key, {}).items() if count is not None and kind not in idle}
    for more in (1, 2, 5):
        yield from ({key: {kind: count + more}} for kind, count in stock.items())
        yield {key: {kind: count + more for kind, count in stock.items()}}


def _with_today(case: Case, settings: LineSettings) -> Case:
    """Today's line becomes columns of the table, and so a part of the instance wherever that is stored."""
    today = TodaysLine.of(case.table, None if STATION in case.table.texts else case.today)
    if all(home is None for home in today.homes):
        key = "the objective moves" if settings.counts_moves else "the column locked"
        key = "rebalance" if settings.rebalance else key if settings.max_moves is None else "max_moves"
        raise InputError(
            f"{key} needs a column station that says where each task is today. "
            "If it has another name, add columns.station=LETTER"
        )
    unlike, is_stored = (
        bool(settings.workers or settings.worker_cost or settings.available),
        STATION in case.table.texts,
    )
    several = settings.shares_units or settings.cobots is not None
    today = today.for_line(positions=several, workers=unlike, is_stored=is_stored)
    return replace(case, table=today.stored_in(case.table))
