"""The independent check of a plan with setup times."""

from dataclasses import dataclass
from fractions import Fraction

from alb.core.checks import Plan, Verdict, shaped
from alb.core.view import SETUP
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
    spans = (span for (lane,) in lanes for span in lane.spans[0])
    verdict.figures["setup_time"] = sum((span.length for span in spans if span.kind == SETUP), Fraction())
    return verdict
