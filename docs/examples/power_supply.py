"""A problem from outside the package: each station needs a power supply that is rated for its hungriest task."""

from dataclasses import dataclass
from fractions import Fraction

import alb
from alb.core.case import Case
from alb.core.checks import Plan, Verdict, known, overloads
from alb.core.encoding import CheckedKeys, Genomes, Segment
from alb.core.line import GoalSettings, Line
from alb.core.problem import Problem
from alb.core.schema import Amount, Positive
from alb.core.times import Times


class PriorityAndBreakKeys(CheckedKeys):
    """Each task has a priority, and a key that can open a new station for it although it would still fit."""

    def __init__(self, problem: "PowerSupply") -> None:
        super().__init__(problem)
        self.count = len(problem.line.tasks)
        self.segments = (Segment("priority", self.count), Segment("value", self.count))

    def decode(self, genome: Genomes) -> Plan:
        line, times, stations = self.problem.line, self.problem.times, list[list[int]]()
        for task in line.sequence(genome.tolist()):
            fits = stations and max(times.loads([*stations[-1], task])) <= self.problem.settings.cycle_time
            if fits and genome[self.count + task] < 0.8:
                stations[-1].append(task)
            else:
                stations.append([task])
        return {"stations": [{"tasks": [line.tasks[task] for task in tasks]} for tasks in stations]}


@alb.register
class PowerSupply(Problem):
    @dataclass(frozen=True, kw_only=True)
    class Settings(GoalSettings):
        cycle_time: Positive
        least_supply: Amount = Amount(0)  # noqa: RUF009

    kind = "power_supply"
    columns = {"power": Fraction}  # noqa: RUF012
    encodings = {"keys": PriorityAndBreakKeys}  # noqa: RUF012
    takes_rules = True  # `misplaced` checks them, and the encoding is scored by the check
    settings: Settings

    def __init__(self, case: Case, settings: Settings) -> None:
        super().__init__(case, settings)
        self.line, self.times = Line.of(case.table), Times.of(case.table)
        self.power = case.table.column("power")
        self.aim_at(("stations", "power"))

    def check(self, plan: Plan) -> Verdict:
        stations = [station["tasks"] for station in plan["stations"]]
        numbered = [known(self.line, tasks) for tasks in stations]
        loads = [self.times.loads(tasks) for tasks in numbered]
        found = self.misplaced(stations) + overloads(loads, self.times.models, self.settings.cycle_time)
        supplies = [max([self.settings.least_supply, *(self.power[task] for task in tasks)]) for tasks in numbered]
        return Verdict(found, {"stations": len(stations), "power": sum(supplies)})
