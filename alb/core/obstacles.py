"""Causes of infeasibility that can be named without a search."""

from fractions import Fraction

from alb.core.blocks import forced_groups
from alb.core.checks import for_model
from alb.core.errors import listing
from alb.core.exact import show
from alb.core.line import Line
from alb.core.times import Times


def unworkable(line: Line, times: Times, cycle_time: Fraction | None, *, straight: bool = True) -> list[str]:
    """Tasks, or groups tied to one station, that no worker can do, or not within the cycle time."""
    reasons = []
    for group in forced_groups(line, straight=straight):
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
    subject = f"task {names} takes" if len(group) == 1 else f"tasks {names} must share a station and take"
    cure = "Split the task" if len(group) == 1 else "Loosen the zoning"
    return (
        f"{subject} {show(load)}{for_model(model)}, more than the cycle time of {show(cycle_time)}. "
        f"{cure}, or raise the cycle time to {show(load)}"
    )
