"""The independent check of a plan with setup times."""

from dataclasses import dataclass
from itertools import chain

from alb.core.checks import Plan, Verdict, shaped
from alb.core.view import SETUP, length_of
from alb.problems.setups.instance import SetupsInstance


@dataclass
class _Station:
    tasks: list[str]


@dataclass
class _Plan:
    stations: list[_Station]


def check_plan(problem: SetupsInstance, plan: Plan) -> Verdict:
    stations = shaped(plan, _Plan).stations
    tasks, lanes = [each.tasks for each in stations], [problem.lanes_of(vars(each)) for each in stations]
    verdict = problem.verdict(problem.misplaced(tasks), tasks, lanes)
    verdict.figures["setup_time"] = length_of(SETUP, chain.from_iterable(lanes), 0)
    return verdict
