"""When the rules leave no plan: which rule is to blame, and what would help.

Each answer is shown by a plan. Short searches try the line without one rule, with that rule loosened, and with more
stations or more time. What they do not find in their time is left unsaid.
"""

import dataclasses
from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import groupby
from typing import Any

from alb import problems
from alb.core.case import Case
from alb.core.checks import Plan, known, with_labels
from alb.core.errors import InputError, listing
from alb.core.exact import lossless
from alb.core.problem import Problem
from alb.core.result import Solution
from alb.core.rule import Rule
from alb.core.run import Limits, Run
from alb.core.schema import as_json, merged
from alb.line.instance import LineInstance
from alb.line.remedies import adding_places, lifting
from alb.supervise import supervise

_MOST_SECONDS, _SECONDS_A_TRY = 3.0, 0.5
_SECONDS_A_TASK = 1e-4  # about what it takes to build a line and to see that it has no plan
_OF_PLACES = ("locks", "pins", "allowed_stations")
_MORE_STATIONS = (1, 2, 3, 5, 10)
_MORE_TIME = [Fraction(percent, 100) for percent in (110, 125, 150, 200)]


def diagnose(instance: Problem, limits: Limits, seconds: float) -> list[str]:
    """Reasons to report. The searches take no more than `seconds` in all."""
    if type(instance).search is Problem.search:
        return []
    trials = _Trials(instance, limits, min(seconds, _MOST_SECONDS))
    rules = (rule for rule in instance.rules if not (has_places(instance) and rule.name in _OF_PLACES))
    without = {rule: found for rule in rules if (found := trials.solution(without=[rule.name]))}
    reasons = [_blame(trials, rule, found) for rule, found in without.items()]
    for feature in (features := instance.features()):
        if looser := trials.first_that_works(feature.loosened):
            reasons.append(f"{_written(feature.stated)} leaves no plan, but {_written(looser)} would allow one")
        elif trials.solution(dict.fromkeys(feature.stated)):
            reasons.append(f"{_written(feature.stated)} leaves no plan. Without it there is one")
    names, off = instance.kept(), {key: None for each in features for key in each.stated}
    if not (reasons or has_places(instance)) and len(names) > 1 and trials.solution(off, without=names):
        reasons = [f"the rules {listing(names)} together leave no plan; without them there is one"]
    if reasons and (cures := list(_with_more_room(trials))):
        reasons[-1] += f". With every rule kept, {' or '.join(cures)} would allow one"
    return reasons


def has_places(instance: Problem) -> bool:
    return isinstance(instance, LineInstance) and bool(instance.model.places)


def remedies(instance: Problem, limits: Limits) -> list[str]:
    """For a line with places. They hold even if it is not proved that the line has no plan as it is."""
    assert isinstance(instance, LineInstance)
    found = (remedy(instance, _Trials(instance, limits, _MOST_SECONDS).plan_for) for remedy in (lifting, adding_places))
    return list(filter(None, found))


class _Trials:
    def __init__(self, instance: Problem, limits: Limits, seconds: float) -> None:
        self.instance, self._limits, self._seconds = instance, limits, seconds

    def solution(self, changes: Mapping[str, Any] = {}, without: Collection[str] = ()) -> Solution | None:
        """Any plan for the line under other settings, if one is found at once."""
        case = self.instance.case
        return self._solved(dataclasses.replace(case, settings=merged(case.settings, changes)), without)

    def plan_for(self, case: Case) -> Plan | None:
        return found.plan if (found := self._solved(case)) else None

    def _solved(self, case: Case, without: Collection[str] = ()) -> Solution | None:
        if self._seconds <= 0:
            return None
        try:
            other = problems.build(case, without)
            if other.obstacles():
                self._seconds -= _SECONDS_A_TASK * len(case.table.tasks)
                return None
            run = Run(other, dataclasses.replace(self._limits, time_limit=min(self._seconds, _SECONDS_A_TRY)))
            interrupted = supervise(run, lambda: other.search(run), lambda run: run.stop() if run.history else None)
        except InputError:  # such as a number of stations that the problem does not allow
            return None
        self._seconds = 0 if interrupted else self._seconds - run.clock.seconds
        return next(iter(run.front.solutions()), None)

    def first_that_works(self, changes: Iterable[Mapping[str, Any]]) -> Mapping[str, Any] | None:
        return next((each for each, _ in groupby(changes) if self.solution(each)), None)


def _blame(trials: _Trials, rule: Rule, without: Solution) -> str:
    if looser := trials.first_that_works(rule.loosened()):
        return f"{_written(rule.stated())} leaves no plan, but {_written(looser)} would allow one"
    stations = [known(trials.instance.line, station["tasks"]) for station in without.plan["stations"]]
    labels = trials.instance.labels(without.plan) if isinstance(trials.instance, LineInstance) else []
    example = "; ".join(with_labels(each, labels) for each in list(rule.violations(stations))[:3])
    return f"the rule {rule.name} leaves no plan. Without it there is one" + (
        example and f", which breaks it so: {example}"
    )


def _with_more_room(trials: _Trials) -> Iterator[str]:
    instance = trials.instance
    if stations := getattr(instance.settings, "stations", None):
        if more := trials.first_that_works({"stations": stations + count} for count in _MORE_STATIONS):
            yield _written(more)
    if cycle_time := getattr(instance, "cycle_time", None):
        for factor in _MORE_TIME:
            if found := trials.solution({"cycle_time": cycle_time * factor, "available_time": None, "units": None}):
                reached = found.objectives.get("cycle_time") if not getattr(instance.settings, "oee", None) else None
                yield f"cycle_time={lossless(Fraction(reached or cycle_time * factor))}"
                return


def _written(settings: Mapping[str, Any]) -> str:
    return " ".join(
        f"{key}={value}".replace("'", "").replace("=None", "=null") for key, value in as_json(settings).items()
    )
