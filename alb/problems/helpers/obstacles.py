"""Causes of infeasibility that can be named without a search."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil

from alb.core.blocks import forced_groups
from alb.core.checks import for_model
from alb.core.errors import listing
from alb.core.exact import show
from alb.core.obstacles import contradictions
from alb.core.primitives import Apart
from alb.problems.helpers.instance import HelpersInstance

# Each set of workers is compared with every task, so a huge table has only its smallest sets examined.
_MOST_TEAMS = 200


def find_obstacles(problem: HelpersInstance) -> list[str]:
    line = problem.line
    reasons = contradictions(problem.restrictions, None)
    for task in line.order:
        if not problem.times.of_task(task):
            reasons.append(f"nobody can do task {line.tasks[task]}: its time is inf")
        elif not problem.skilled[task]:
            reasons.append(f"nobody can do task {line.tasks[task]}: it is outside every worker's skills")
    for group in forced_groups(problem.restrictions):
        alone = [reason for task in group if (reason := _too_much(problem, [task]))]
        reasons += alone or ([reason] if len(group) > 1 and (reason := _too_much(problem, group)) else [])
    return reasons or list(_too_few_workers(problem))[:1]


def _heaviest(problem: HelpersInstance, tasks: Sequence[int], helpers: int) -> tuple[Fraction, str]:
    """The highest of the models' least loads with this many helpers, and its model."""
    loads = problem.times.loads(tasks)
    for model in range(len(loads)):
        loads[model] -= sum(sorted((problem.savings[task][model] for task in tasks), reverse=True)[:helpers])
    return max(zip(loads, problem.times.models, strict=True))


def _too_much(problem: HelpersInstance, group: Sequence[int]) -> str | None:
    settings, names = problem.settings, listing(problem.line.tasks[task] for task in group)
    if settings.max_assignments is not None and len(group) > settings.max_assignments:
        return f"tasks {names} must share a station, but max_assignments={settings.max_assignments} allows fewer"
    rooms = [(len(group), "even with a helper" if len(group) == 1 else "even with a helper each")]
    for key, taken in (("max_assignments", len(group)), ("max_people", 1)):
        if (limit := getattr(settings, key)) is not None:
            rooms.append((limit - taken, f"with the {limit - taken} helpers that {key}={limit} leaves room for"))
    helpers, how = min(rooms, key=lambda room: room[0])
    load, model = _heaviest(problem, group, helpers)
    if load <= settings.cycle_time:
        return None
    subject = f"task {names} takes" if len(group) == 1 else f"tasks {names} must share a station and take"
    return (
        f"{subject} {show(load)}{for_model(model)} {how}, more than the cycle time of {show(settings.cycle_time)}. "
        f"{'Split the task' if len(group) == 1 else 'Loosen the zoning'}, or raise the cycle time to {show(load)}"
    )


def _too_few_workers(problem: HelpersInstance) -> Iterator[str]:
    """A worker stands at one station, so tasks that only k workers can do must fit k stations."""
    skills = [frozenset(workers) for workers in problem.skilled]
    everyone = frozenset().union(*skills)
    for team in (everyone, *sorted(dict.fromkeys(skills), key=len)[:_MOST_TEAMS]):
        tasks = [task for task in problem.line.order if skills[task] <= team]
        needed, why = max(_stations_needed(problem, tasks), key=lambda reason: reason[0])
        if needed > len(team):
            which = "the tasks" if team == everyone else f"tasks {listing(problem.line.tasks[task] for task in tasks)}"
            who = listing(problem.workers[worker] for worker in sorted(team))
            yield (
                f"too few workers: {which} need at least {needed} stations {why}, each with a skilled worker, "
                f"but only {len(team)} ({who}) can do them. Hire or train more workers"
            )


def _stations_needed(problem: HelpersInstance, tasks: Sequence[int]) -> Iterator[tuple[int, str]]:
    settings, line = problem.settings, problem.line
    helping = settings.max_people != 1 and settings.max_assignments != 1
    load, _ = _heaviest(problem, tasks, len(tasks) if helping else 0)
    how = "even with helpers" if helping else "with no room for helpers"
    yield ceil(load / settings.cycle_time), f"at a cycle time of {show(settings.cycle_time)} {how}"
    for model in range(len(problem.times.models)):
        long = [task for task in tasks if 2 * problem.time_of(task, helping)[model] > settings.cycle_time]
        yield len(long), f"because no two of {listing(line.tasks[task] for task in long)} fit one station {how}"
    if settings.max_assignments is not None:
        yield ceil(len(tasks) / settings.max_assignments), f"under max_assignments={settings.max_assignments}"
    pinned, among = problem.restrictions.pinned, set(tasks)
    yield len({pinned[task] for task in tasks if task in pinned}), "for their pins"
    yield (
        max((len(among.intersection(each.tasks)) for each in problem.restrictions.all(Apart)), default=0),
        "to stay apart",
    )
