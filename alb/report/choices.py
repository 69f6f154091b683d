"""Where moves or cobots count, the choice among the plans in plain words."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise

from alb.core.errors import InputError
from alb.core.exact import show
from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.line.instance import LineInstance
from alb.line.today import has_move_costs, rows_today
from alb.report.figures import counted, rounded, timed
from alb.report.today import Today

Wording = Callable[[Solution, str], str]

_MOST_NAMED = 4


def choice(result: Result) -> str | None:
    """Such as "3 moves meet the takt on today's 10 stations; 9 moves save a station"."""
    instance, plans = result.instance, sorted(result.solutions, key=lambda each: each.objectives.get("moves", 0))
    if instance.objectives == ("cycle_time", "cobots") and len(plans) > 1:
        return _bought(sorted(plans, key=lambda each: each.objectives["cobots"]), instance.case.table.unit)
    if "moves" not in instance.objectives or not plans or instance.no_question:
        return None
    moved = partial(_moves, are_costed=has_move_costs(instance.case.table))
    if instance.case.draft:
        return f"{moved(plans[0], 'make').capitalize()} the plan valid."
    if isinstance(instance, LineInstance) and instance.opaque_objectives:  # the clauses would not say what moves buy
        return None
    if len(plans) > _MOST_NAMED:
        plans = [plans[step * (len(plans) - 1) // (_MOST_NAMED - 1)] for step in range(_MOST_NAMED)]
    if "cost" in instance.objectives and "cycle_time" not in instance.objectives:
        clauses = [f"{moved(each, 'give')} a cost of {show(each.objectives['cost'])}" for each in plans]
    elif instance.view(plans[0].plan).takt and "cycle_time" not in instance.objectives:
        today = _size_today(instance, noun := _noun(instance, plans[0]))
        clauses = [_meeting(moved, each, noun, today, first=each is plans[0]) for each in plans]
    else:
        clauses = [_reaching(moved, each, instance.case.table.unit, first=each is plans[0]) for each in plans]
    sentence = "; ".join(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _bought(plans: list[Solution], unit: str) -> str:
    """Such as "With no cobot a unit takes 64 s; 1 cobot saves 5 s; 2 cobots save 3 s more"."""
    if len(plans) > _MOST_NAMED + 2:
        plans = [*plans[: _MOST_NAMED + 1], plans[-1]]
    counts, paces = ([each.objectives[name] for each in plans] for name in ("cobots", "cycle_time"))
    first = counted(int(counts[0]), "cobot") if counts[0] else "no cobot"
    clauses = [f"With {first} the line finishes a unit every {timed(rounded(paces[0]), unit)}"]
    for number, (count, (before, pace)) in enumerate(zip(counts[1:], pairwise(paces), strict=True)):
        saved = f"{timed(rounded(before - pace), unit)}{' more' * bool(number)}"
        clauses.append(f"{counted(int(count), 'cobot')} save{'s' * (count == 1)} {saved}")
    return "; ".join(clauses) + "."


def counts_moves(instance: Problem) -> bool:
    """Whether they are kept few. A line with locks reports its moves even if they are not."""
    return "moves" in instance.objectives or "max_moves" in instance.stated_settings()


def rebalancing_offer(instance: Problem) -> str:
    """For a run whose plans move tasks freely, though the table says where they are today."""
    if "moves" in instance.objectives or not isinstance(instance, LineInstance):
        return ""
    return "For the plans that move the fewest, add rebalance=true."


def _noun(instance: Problem, plan: Solution) -> str:
    only_stations = "stations" in instance.objectives and "operators" not in instance.objectives
    return "operator" if "operators" in plan.objectives and not only_stations else "station"


def _size_today(instance: Problem, noun: str) -> int | None:
    """None for operators, unless the table says how many each station has."""
    if noun == "station" or any(
        row.get("operators") or row.get("operator", "").upper() in ("L", "R") for row in rows_today(instance.case)
    ):
        with suppress(InputError):
            return int(Today.of(instance).verdict.objectives[f"{noun}s"])
    return None


def _moves(plan: Solution, verb: str, *, are_costed: bool) -> str:
    if are_costed:  # the objective is then no number of tasks
        return f"moves that cost {show(plan.objectives['moves'])} {verb}"
    moves = int(plan.objectives["moves"])
    return f"{counted(moves, 'move') if moves else 'moving nothing'} {verb}{'s' * (moves < 2)}"


def _meeting(moved: Wording, plan: Solution, noun: str, today: int | None, *, first: bool) -> str:
    size, by = int(plan.objectives[f"{noun}s"]), "on" if noun == "station" else "with"
    meets = f"{moved(plan, 'meet')} {'the takt' if first else 'it'}"
    if today is None:
        return f"{meets} {by} {counted(size, noun)}"
    if size >= today:
        more = f"{counted(size, noun)}, {size - today} more than today"
        return f"{meets} {by} " + (more if size > today else f"today's {counted(size, noun)}")
    saved = counted(today - size, noun) if today - size > 1 else f"{'a' if noun == 'station' else 'an'} {noun}"
    if first:
        return f"{meets} {by} {counted(size, noun)}, {today - size} fewer than today"
    return f"{moved(plan, 'save')} {saved}"


def _reaching(moved: Wording, plan: Solution, unit: str, *, first: bool) -> str:
    pace = timed(rounded(plan.objectives["cycle_time"]), unit)
    return f"{moved(plan, 'give')} a unit every {pace}" if first else f"{moved(plan, 'bring')} that to {pace}"
