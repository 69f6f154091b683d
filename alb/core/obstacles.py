"""Causes of infeasibility that can be named without a search."""

from collections.abc import Iterator
from fractions import Fraction
from operator import itemgetter

from alb.core.blocks import Blocks, forced_groups
from alb.core.checks import for_model, more_than
from alb.core.errors import listing
from alb.core.line import Line
from alb.core.load import Load
from alb.core.precedence import neighbours, reverse
from alb.core.primitives import Allowed
from alb.core.restrictions import Restrictions, first_of
from alb.core.times import Times


def contradictions(restrictions: Restrictions, stations: int | None, *, straight: bool = True) -> list[str]:
    """Reasons why no plan with at most so many stations can keep the rules, whatever the times are."""
    if not restrictions.rules:
        return []
    blocks = Blocks.of(restrictions) if straight else Blocks.unordered(restrictions)
    reasons = [reason for rule in restrictions.rules for reason in rule.obstacles(blocks.members, stations)]
    return reasons + list(_out_of_place(restrictions, blocks, stations))


def _out_of_place(restrictions: Restrictions, blocks: Blocks, stations: int | None) -> Iterator[str]:
    """Each block takes the first station that it may have after its predecessors. If that fails, nothing works."""
    name, held = restrictions.line.tasks, restrictions.all(Allowed)
    own = neighbours(len(blocks.members), ((blocks.block_of[each.task], place) for place, each in enumerate(held)))
    before = neighbours(len(blocks.members), reverse(blocks.arcs))
    earliest: dict[int, tuple[int, Allowed]] = {}  # each block's first station, and what holds it back so far
    for block, mask in enumerate(blocks.allowed):
        limits = [held[place] for place in own[block]]
        station, cause = max(
            (earliest[each] for each in before[block] if each in earliest), key=itemgetter(0), default=(0, None)
        )
        if not mask >> station:
            masks = [each.mask for each in (*limits, *([cause] if mask and cause else []))]
            subject = "pins" if all(each > 0 and each.bit_count() == 1 for each in masks) else "allowed stations"
            said = " and ".join(f"task {name[each.task]} is {each.wording}" for each in limits)
            if mask and cause:
                said += f", but cannot come before task {name[cause.task]}, {cause.wording}"
            elif len({each.task for each in limits}) > 1:
                said += ", but they must share a station"
            if "locked to" in said:
                yield f"a lock leaves no plan: {said}"
            else:
                yield f"{subject} contradict each other: {said}. Allow one of them another station"
        elif further := first_of(mask >> station):
            holding = max(limits, key=lambda each: first_of(each.mask >> station))
            earliest[block] = station + further, holding
            if stations is not None and station + further >= stations:
                late = (
                    f" and cannot come before task {name[cause.task]}, {cause.wording}"
                    if cause and first_of(mask) < stations
                    else ""
                )
                yield (
                    f"task {name[holding.task]} is {holding.wording}{late}, but the line has only {stations}. "
                    f"It takes {station + further + 1} stations"
                )
        elif cause:
            earliest[block] = station, cause


def unworkable(
    restrictions: Restrictions, times: Times, cycle_time: Fraction | None, *, straight: bool = True
) -> list[str]:
    """Tasks, or groups tied to one station, that no worker can do, or not within the cycle time."""
    line, reasons = restrictions.line, []
    for group in forced_groups(restrictions, straight=straight):
        alone = [reason for task in group if (reason := _too_much(line, times, [task], cycle_time))]
        if not alone and len(group) > 1 and (reason := _too_much(line, times, group, cycle_time)):
            alone = [reason]
        reasons += alone
    return reasons


def _too_much(line: Line, times: Times, group: list[int], cycle_time: Fraction | None) -> str | None:
    for worker in range(len(times.workers)) if len(group) == 1 else ():
        if (row := times.of_task(group[0], worker)) and (cycle_time is None or max(row) <= cycle_time):
            return None
    names = listing(line.tasks[task] for task in group)
    able = [w for w in range(len(times.workers)) if all(times.of_task(task, w) for task in group)]
    if not able and len(group) == 1:
        return f"nobody can do task {names}: its time is inf for every worker"
    if not able:
        return f"tasks {names} must share a station, but no one worker can do them all"
    load, model = min(max(zip(times.loads(group, worker), times.models, strict=True)) for worker in able)
    if cycle_time is None or load <= cycle_time:
        return None
    return too_long(line, group, Load(load), model, cycle_time)


def too_long(
    line: Line,
    group: list[int],
    load: Load,
    model: str,
    cycle_time: Fraction,
    operators: int = 1,
    oee: Fraction | None = None,
    untie: str = "Loosen the zoning",
) -> str:
    names = listing(line.tasks[task] for task in group)
    subject = f"task {names} takes" if len(group) == 1 else f"tasks {names} must share a station and take"
    return (
        f"{subject} {load}{for_model(model)}, {more_than(cycle_time, operators, oee)}. "
        f"{'Split the task' if len(group) == 1 else untie}, or raise the {'takt' if oee else 'cycle time'} to "
        f"{load.shared_by(operators * (oee or 1)).enough}"
    )
