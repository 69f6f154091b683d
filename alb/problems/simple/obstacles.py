"""Reasons, found without search, why a classic line has no plan."""

from collections.abc import Iterator
from fractions import Fraction

from alb.core.blocks import forced_groups
from alb.core.checks import for_model
from alb.core.exact import show
from alb.core.obstacles import contradictions, too_long, unworkable
from alb.core.uncertainty import Load
from alb.problems.simple.instance import SimpleInstance


def obstacles(problem: SimpleInstance) -> list[str]:
    straight, cycle_time = not problem.u_shaped, problem.cycle_time
    reasons = contradictions(problem.restrictions, problem.station_limit, straight=straight)
    reasons += unworkable(problem.restrictions, problem.task_times, None, straight=straight)
    if cycle_time is not None:
        reasons += _long_tasks(problem, cycle_time)
        reasons += [] if reasons else _too_much_work(problem, cycle_time)
    return reasons


def _long_tasks(problem: SimpleInstance, cycle_time: Fraction) -> list[str]:
    """The last reason names the parallel stations that would remove them all."""
    most, needs = problem.sharing.most if problem.sharing else 1, problem.operators_needed
    reasons, enough, beyond_need = [], 1, False
    for group in forced_groups(problem.restrictions, straight=not problem.u_shaped):
        operators = min(most, max(needs[task] for task in group)) if needs else most
        if all(load.within(operators * cycle_time) for load in problem.loads(group)):
            continue
        alone, together = [problem.fewest_operators([task]) for task in group], problem.fewest_operators(group)
        enough, beyond_need = max(enough, together), beyond_need or together > max(alone)
        for tasks in [[task] for task, need in zip(group, alone, strict=True) if need > most] or [group]:
            reasons.append(too_long(problem.line, tasks, *_highest(problem, tasks), cycle_time, operators))
    if reasons:
        keys = f"max_parallel={max(enough, most)}{' parallel=any' * beyond_need}"
        reasons[-1] += f". Parallel stations would do too, with {keys}"
    return reasons


def _too_much_work(problem: SimpleInstance, cycle_time: Fraction) -> Iterator[str]:
    work, model = _highest(problem, problem.line.order)
    at_stations = problem.stations and problem.stations * int(problem.wages[-1])
    if (most := min(filter(None, (at_stations, problem.budget)), default=None)) and not work.within(most * cycle_time):
        yield (
            f"the tasks take {work}{for_model(model)}, more than {most} {problem.cost_name} can do "
            f"in a cycle time of {show(cycle_time)}. It takes at least {work.steps(cycle_time)} {problem.cost_name}, "
            f"or a cycle time of {work.shared_by(most).enough}"
        )


def _highest(problem: SimpleInstance, tasks: list[int] | tuple[int, ...]) -> tuple[Load, str]:
    loads = zip(problem.loads(tasks), problem.task_times.models, strict=True)
    return max(loads, key=lambda entry: (entry[0].value, entry[1]))
