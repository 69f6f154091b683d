"""The contract between a problem and everything else."""

import dataclasses
import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from alb.core.case import Case, Row
from alb.core.checks import Plan, Verdict, known, placement_violations
from alb.core.criterion import Criterion
from alb.core.encoding import Encoding
from alb.core.errors import InputError, listing, unknown_name
from alb.core.formulation import Formulation
from alb.core.line import GoalSettings, Line, shares_of
from alb.core.objective import Objective
from alb.core.obstacles import contradictions
from alb.core.registry import is_outside
from alb.core.restrictions import Restrictions
from alb.core.rows import group_by_station, shared_by, tasks_in
from alb.core.rule import Rule
from alb.core.schema import as_json
from alb.core.times import ANYONE, Times
from alb.core.view import PlanView, station_view


class Feature(NamedTuple):
    """Settings of a problem's own that can leave it without a plan, as a rule's can."""

    name: str
    stated: Mapping[str, Any]
    loosened: Iterable[Mapping[str, Any]]  # ever looser ones


class Problem(ABC):
    """One instance of a problem. A subclass needs `kind`, `__init__`, `check` and one of `encodings`.

    Every run imports every problem, so a subclass loads Numba and SCIP only when it is asked for them.
    """

    kind: ClassVar[str]
    Settings: ClassVar[type[GoalSettings]] = GoalSettings
    columns: ClassVar[Mapping[str, type]] = {}  # of its own, as for a rule
    takes_setups: ClassVar[bool] = False  # whether it honours a table of setup times
    takes_rules: ClassVar[bool | tuple[str, ...]] = False  # whether it honours every rule, or the names of some
    plan_columns: ClassVar[tuple[str, ...]] = ()  # what a plan's table holds beside task and station
    encodings: ClassVar[Mapping[str, Callable[[Any], Encoding]]]  # random keys, named "keys", suit every method
    closing_seconds_per_task: float = 1.5e-5  # about what it takes to decode, check and polish a plan

    line: Line
    rules: tuple[Rule, ...] = ()  # those that are on; `adopt` sets them once `__init__` has returned
    own_objectives: tuple[Objective, ...] = ()  # those of the `objectives` that are classes of their own
    objectives: tuple[str, ...]  # those being minimised; a verdict may report more
    weights: tuple[Fraction, ...] | None = None  # if set, one plan is wanted: the least weighted sum
    prefer: tuple[Fraction, ...]
    any_plan_will_do = False  # the question is only whether a plan exists
    no_question = False  # nothing in the settings leans to one plan of the front

    def __init__(self, case: Case, settings: GoalSettings) -> None:
        self.case = case
        self.settings = settings

    def adopt(self, rules: tuple[Rule, ...]) -> None:
        """Take the rules that are on, which may be none."""
        self.rules = rules

    @classmethod
    def claim(cls, case: Case) -> int:
        """How surely the data means this problem. The highest claim wins; with 0, `problem=` has to name it."""
        return 0

    @classmethod
    def suited_to(cls, case: Case) -> type["Problem"]:
        """The problem that a case has which names or claims this one."""
        return cls

    @classmethod
    def columns_for(cls, settings: Mapping[str, Any]) -> Mapping[str, type]:
        """The columns on which the answer depends under these settings, which have not been checked yet."""
        return cls.columns

    def offers(self, texts: Sequence[str], numbers: Sequence[str]) -> list[str]:
        """A line on each of the table's unused columns, given by header, that a setting could make count."""
        return []

    def features(self) -> list[Feature]:
        """What the problem keeps beside its rules."""
        return []

    def columns_read(self) -> set[str]:
        """Those of the problem and of its criteria."""
        return {*self.columns_for(self.case.settings), *(each for own in self.criteria for each in own.columns_read())}

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return (*self.rules, *self.own_objectives)

    def obstacles(self) -> list[str]:
        """Reasons, found without search, why no plan exists, and what would help."""
        return contradictions(self.restrictions, None, straight=False)

    @cached_property
    def restrictions(self) -> Restrictions:
        """The rules, as solvers take them."""
        return Restrictions(self.line, self.rules)

    def kept(self) -> list[str]:
        """The names of the rules and the features that are on."""
        return sorted([*(rule.name for rule in self.rules), *(feature.name for feature in self.features())])

    def misplaced(self, stations: Sequence[Sequence[str]], back: Collection[str] = ()) -> list[str]:
        """The start of a check, given each station's task ids: every task once, precedence, and the rules that are on.

        `back` holds the tasks on a U-line's return leg.
        """
        numbered = [known(self.line, tasks) for tasks in stations] if self.rules else []
        broken = (
            violation
            for rule in self.rules
            for violation in rule.violations(self.line.in_order(numbered) if rule.is_opaque else numbered)
        )
        return [*placement_violations(self.line, stations, back), *broken]

    @abstractmethod
    def check(self, plan: Plan) -> Verdict:
        """The independent check, in plain Python and exact numbers."""

    def formulate(self) -> Formulation:
        """The SCIP model. Without one, `algo=mip` refuses the problem."""
        raise NotImplementedError

    def search(self, run: Any) -> None:
        """The best method for this problem, given a `Run`. Without one, `algo=auto` refuses the problem."""
        raise NotImplementedError

    def polish(self, plan: Plan) -> Plan:
        """A last, short pass over a plan that is about to be reported. It worsens no objective."""
        return plan

    def view(self, plan: Plan) -> PlanView:
        """The plan as something to draw, even if it has violations. By default, each station's plain task times."""
        table = self.case.table
        times = Times.of(table) if table.under(ANYONE) else Times((ANYONE,), ("",), (((None,) * len(table.tasks),),))
        stations = tuple(station_view(self.line, times, each.get("tasks", ())) for each in plan.get("stations", ()))
        return PlanView(
            times.models, shares_of(times.models, None), stations, getattr(self.settings, "cycle_time", None)
        )

    def rows(self, plan: Plan) -> list[Row]:
        """The plan as a table, a row for each task. By default, it holds the stations and their `plan_columns`."""
        return [
            {"station": str(number), "task": task}
            | {key: str(station[key]) for key in self.plan_columns if key in station}
            for number, station in enumerate(plan.get("stations", ()), 1)
            for task in station.get("tasks") or [""]
        ]

    def plan_from(self, rows: Sequence[Row]) -> Plan:
        """The inverse of `rows`, for a table that a person may have edited or written."""
        return {
            "stations": [
                {key: shared_by(key, number, each) for key in self.plan_columns} | {"tasks": tasks_in(each)}
                for number, each in enumerate(group_by_station(self.line, rows), 1)
            ]
        }

    @property
    def outside_code(self) -> list[type]:
        """The classes of this problem and of its criteria that are not alb's own."""
        return list(filter(is_outside, map(type, (self, *self.criteria))))

    def advice(self) -> list[str]:
        """Remarks on the instance that are worth printing before a run."""
        return []

    def aim_at(self, offered: tuple[str, ...]) -> None:
        """Apply the settings `objectives`, `weights` and `prefer` to the objectives on offer."""
        settings = self.settings
        for key in ("objectives", "weights", "prefer"):
            for name in getattr(settings, key) or ():
                if name not in offered:
                    raise InputError(f"{key}: with these settings, {unknown_name('objective', name, offered)}")
        wanted = offered if settings.objectives is None else settings.objectives
        self.objectives = tuple(name for name in offered if name in wanted)
        if not self.objectives:
            raise InputError(f"objectives is empty; choose from {listing(offered)}")
        self.weights = self._per_objective("weights", settings.weights)
        self.prefer = self._per_objective("prefer", settings.prefer) or (Fraction(1),) * len(self.objectives)

    def _per_objective(self, key: str, given: Mapping[str, Fraction] | None) -> tuple[Fraction, ...] | None:
        if given is None:
            return None
        if unused := [name for name in given if name not in self.objectives]:
            raise InputError(f"{key} names {listing(unused)}, which objectives leaves out")
        if not any(given.values()):
            raise InputError(f"{key} needs at least one weight above zero")
        return tuple(Fraction(given.get(name, 0)) for name in self.objectives)

    def stated_settings(self) -> dict[str, Any]:
        """The settings that differ from their defaults, as JSON data."""
        stated: dict[str, Any] = {"problem": self.kind}
        for field in dataclasses.fields(self.settings):
            value, make = getattr(self.settings, field.name), field.default_factory
            if value != (field.default if make is dataclasses.MISSING else make()):
                stated[field.name] = as_json(value)
        for criterion in self.criteria:
            stated |= criterion.stated()
        # Where nothing else would show that such a rule is missing, a stored plan would pass its check without it.
        named = [rule.name for rule in self.rules if not rule.setting_names() or is_outside(type(rule))]
        return stated | ({"rules": named} if named else {})

    def fingerprint(self, *, weighted: bool = True) -> str:
        """A hash of the content, not of any name. With `weighted=False`, instances with one front share it."""
        settings = self.stated_settings()
        settings.pop("prefer", None)
        if not weighted and self.weights is not None:
            del settings["weights"]
        content = json.dumps([settings, *self._table_content], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    @cached_property
    def _table_content(self) -> list[Any]:
        table = self.case.table
        lists = {header: [sorted(ids) for ids in column] for header, column in table.lists.items()}
        read = self.columns_read()
        further = {
            header: column for header, column in (*table.texts.items(), *table.amounts.items()) if header in read
        }
        given = filter(None, as_json([further, table.setups, self.case.draft]))
        return [table.tasks, lists, as_json(table.numbers), *given]
