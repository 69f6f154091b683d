"""What every trial is measured on: the same cases, seeds, budget and reference fronts."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from statistics import fmean, median_low
from typing import Any, NamedTuple

from alb.algorithms.provenance import Code
from alb.core.encoding import Floats
from alb.core.errors import InputError
from alb.lab.indicators import Goal, Reference, hypervolume, igd_plus
from alb.lab.job import Job
from alb.lab.processes import Workers
from alb.lab.task import Task
from alb.lab.tuning.space import STOP_RULES, as_settings

NO_PLAN = 1000.0
"""The loss of a run that finds no plan, and the most that any run can lose."""


class Attempt(NamedTuple):
    points: Floats
    evaluations: int


def attempts(
    configs: Sequence[Mapping[str, Any]], code: Code, parameters: Mapping[str, Any], seed: int
) -> list[Attempt]:
    """One run on each case."""
    found = []
    for config in configs:
        result = Job.of({**config, "algo": {**config["algo"], **parameters}, "seed": seed}, code=code).solve()
        if result.interrupted:
            raise KeyboardInterrupt
        found.append(Attempt(Goal.of(result.instance).points(result.points), result.evaluations))
    return found


def loss(points: Floats, goal: Goal, reference: Reference) -> float:
    """In per cent: the hypervolume missing from the reference's or, where one value is asked for, its gap."""
    if not len(points):
        return NO_PLAN
    if goal.is_front:
        share = hypervolume(points, reference) / hypervolume(reference.points, reference)
        # Poor fronts all have no hypervolume. Their distance still shows the search which way to go.
        return 100 * (1 - share) if share else min(NO_PLAN, 100 + igd_plus(points, reference))
    best = reference.best(goal)
    return min(NO_PLAN, float(100 * (goal.sums(points).min() - best) / (abs(best) or 1)))


@dataclass(frozen=True)
class Bench:
    cases: Sequence[Task]
    code: Code
    stop_rules: dict[str, Any]
    references: list[Reference]

    @classmethod
    def calibrated(
        cls, cases: Sequence[Task], seeds: Sequence[int], by_time: bool, workers: Workers, code: Code | None = None
    ) -> "Bench":
        """Runs the baseline where it must: to learn what it spends, or to get a front where none is known."""
        baseline, code = cases[0].config["algo"], code or cases[0].job.code
        rules: dict[str, Any] = {name: None for name in STOP_RULES if name in baseline}
        if not by_time and "evaluations" not in baseline:
            raise InputError(f"algo={cases[0].job.algo_name} counts no evaluations, so give time_limit=SECONDS")
        if not by_time:
            rules["evaluations"] = baseline["evaluations"]
        budgeted = by_time or rules["evaluations"] is not None
        references = [case.reference for case in cases]
        pilots = []
        if not budgeted or any(reference is None for reference in references):
            configs = [case.config for case in cases]
            futures = [workers.submit(attempts, configs, code, rules if budgeted else {}, seed) for seed in seeds]
            pilots = [future.result() for future in futures]
        if not budgeted:
            rules["evaluations"] = max(1, median_low(each.evaluations for pilot in pilots for each in pilot))
        found = []
        for place, (case, known) in enumerate(zip(cases, references, strict=True)):
            reference = known or Reference.pooled([pilot[place].points for pilot in pilots])
            if reference is None:
                why = "; ".join(case.job.instance.obstacles()) or "give it a larger budget"
                raise InputError(f"{case.job.instance.case.name}: the baseline finds no plan to measure by: {why}")
            found.append(reference)
        return cls(cases, code, rules, found)

    @classmethod
    def restored(cls, cases: Sequence[Task], code: Code, stored: Mapping[str, Any]) -> "Bench":
        pairs = zip(stored["references"], cases, strict=True)
        references = [Reference.from_json(each, Goal.of(case.job.instance)) for each, case in pairs]
        return cls(cases, code, stored["stop_rules"], references)

    def as_json(self) -> dict[str, Any]:
        references = [each.as_json(goal) for each, goal in zip(self.references, self._goals, strict=True)]
        return {"stop_rules": self.stop_rules, "references": references}

    @property
    def budget(self) -> str:
        evaluations, seconds = self.stop_rules.get("evaluations"), self.cases[0].job.limits.time_limit
        parts = [f"{evaluations:,} evaluations" if evaluations else "", f"{seconds:g} s" if seconds else ""]
        return " or ".join(filter(None, parts))

    def start(self, workers: Workers, parameters: Mapping[str, Any], seed: int) -> Future[list[Attempt]]:
        configs = [case.config for case in self.cases]
        return workers.submit(attempts, configs, self.code, self.on_budget(parameters), seed)

    def on_budget(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        """All the algorithm's settings. A run ends its generation, so a large population must stop sooner."""
        settings = {**self.cases[0].config["algo"], **as_settings(parameters), **self.stop_rules}
        if settings.get("evaluations") is not None:
            settings["evaluations"] = max(1, int(settings["evaluations"]) - int(settings.get("population", 1)) + 1)
        return settings

    def losses(self, found: Sequence[Attempt]) -> list[float]:
        measured = zip(found, self._goals, self.references, strict=True)
        return [loss(attempt.points, goal, reference) for attempt, goal, reference in measured]

    def mean_loss(self, found: Sequence[Attempt]) -> float:
        return fmean(self.losses(found))

    @property
    def _goals(self) -> list[Goal]:
        return [Goal.of(case.job.instance) for case in self.cases]
