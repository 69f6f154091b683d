"""Reasons, found without search, why a line has no plan, and what would help."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from alb.core.blocks import forced_groups
from alb.core.checks import for_model
from alb.core.errors import listing
from alb.core.exact import lossless, show
from alb.core.load import Load
from alb.core.obstacles import contradictions, too_long, unworkable
from alb.core.primitives import Allowed, Apart
from alb.core.restrictions import Restrictions, first_of
from alb.line.cobots import COBOT
from alb.line.model import EITHER, NOBODY, LineModel
from alb.line.presets import SETUPS, WORKERS
from alb.line.shortages import shortages, undone


def obstacles(model: LineModel, restrictions: Restrictions) -> list[str]:
    straight = not model.u_shaped
    limits = (model.longest_line, model.most_people if model.preset.staffs_empty else None)
    reasons = list(_too_few_workers(model, restrictions)) if model.preset is WORKERS else []
    reasons = reasons or contradictions(restrictions, min(filter(None, limits), default=None), straight=straight)
    reasons += [*_wrong_length(model), *_unkept_holds(model), *_over_budget(model)]
    # Several operators can share tasks that one could not do or fit.
    tied = restrictions if len(model.positions) == 1 else Restrictions(model.line)
    beyond = list(undone(model)) or unworkable(tied, model.times.only(model.doers), None, straight=straight)
    reasons += beyond or shortages(model)
    if model.takt is None or beyond:
        return reasons
    reasons += _long_tasks(model, forced_groups(tied, straight=straight), model.takt)
    return reasons or [*_too_much_work(model, model.takt)][:1] or list(_crowded_out(model, model.takt))


def _wrong_length(model: LineModel) -> Iterator[str]:
    """Of a plan to repair, which keeps its stations."""
    length, most = len(model.places), model.most_stations
    if length and most and not model.is_built and (length != most if model.preset.fixed_length else length > most):
        yield f"a repair keeps the plan's {length} stations, but the line has {most}. It takes stations={length}"


def _unkept_holds(model: LineModel) -> Iterator[str]:
    for hold in model.holds:
        held, position = f"task {model.line.tasks[hold.task]} is {model.worded(hold)}", model.fixed_positions[hold.task]
        if hold.position not in (EITHER, position):
            other = f"has to be done by operator {model.modes[position]}" if position != EITHER else ""
            yield f"{held}, but {other or f'a station has only {len(model.positions)} operators'}"
        elif hold.workers and not model.can_keep(hold.task, hold.workers):
            is_absent = hold.workers.isdisjoint([*model.staff.present, NOBODY])
            yield f"{held}, who {'is absent' if is_absent else 'cannot do it'}"


def _over_budget(model: LineModel) -> Iterator[str]:
    for header, (amounts, limit) in model.budgets.items():
        for number, (task, amount) in enumerate(zip(model.line.tasks, amounts, strict=True)):
            if amount > limit and not (model.most_cobots and model.times.of_task(number, model.worker_for(COBOT))):
                yield (
                    f"task {task} uses {show(amount)} of {header}, more than a person's budget of {show(limit)}. "
                    f"It takes operator_budgets={{{header}: {lossless(amount)}}}"
                )


def _too_few_workers(model: LineModel, restrictions: Restrictions) -> Iterator[str]:
    workers, name = model.staff.names, model.line.tasks
    needs = [(model.most_stations or 0, f"the line has {model.most_stations} stations")]
    needs += [
        (first_of(each.mask) + 1, f"task {name[each.task]} is {each.wording}") for each in restrictions.all(Allowed)
    ]
    needs += [
        (len(each.tasks), f"tasks {listing(name[task] for task in each.tasks)} must be apart")
        for each in restrictions.all(Apart)
    ]
    for count, why in needs:
        if count > len(workers):
            yield (
                f"too few workers: {why}, which takes {count} workers, but the line has only {len(workers)} "
                f"({listing(workers)})"
            )


def _long_tasks(model: LineModel, groups: list[list[int]], takt: Fraction) -> list[str]:
    """The last reason names the parallel stations that would remove them all."""
    most, reasons, enough, beyond_need = model.most_copies or 1, [], 1, False
    untie = "Free one of them from its lock, pin or zoning" if model.places else "Loosen the zoning"
    for group in groups:
        copies = min(most, max(model.needs[task] for task in group)) if model.needs else most
        if any(all(load.within(copies * takt) for load in loads) for loads in _loads_by_worker(model, group)):
            continue
        alone, together = (
            [_highest(model, [task])[0].steps(takt) for task in group],
            _highest(model, group)[0].steps(takt),
        )
        enough, beyond_need = max(enough, together), beyond_need or together > max(alone)
        for tasks in [[task] for task, need in zip(group, alone, strict=True) if need > most] or [group]:
            reasons.append(too_long(model.line, tasks, *_highest(model, tasks), takt, copies, model.oee, untie))
    if reasons and not (model.is_ordered or model.staff.named):
        keys = f"max_parallel={max(enough, most)}{' parallel=any' * (beyond_need and model.staff.identical)}"
        reasons[-1] += f". Parallel stations would do too, with {keys}"
    return reasons


def _loads_by_worker(model: LineModel, tasks: Sequence[int]) -> Iterator[list[Load]]:
    """The members of a team may be quick at different models, so a team counts as the best of everybody."""
    if model.has_teams:
        yield model.best_hands.least_loads(tasks)
    for worker in () if model.has_teams else model.doers:
        if all(model.times.of_task(task, worker) for task in tasks):
            yield model.least_loads(tasks, worker)


def _highest(model: LineModel, tasks: Sequence[int]) -> tuple[Load, str]:
    """The highest load and its model, with the worker for whom that is least."""
    by_model = (zip(loads, model.times.models, strict=True) for loads in _loads_by_worker(model, tasks))
    return min(
        (max(own, key=lambda each: (each[0].value, each[1])) for own in by_model), key=lambda each: each[0].value
    )


def _too_much_work(model: LineModel, takt: Fraction) -> Iterator[str]:
    cobots = model.most_cobots or 0
    limits = [(model.most_people and model.most_people + cobots, 1, "operators" + " and cobots" * bool(cobots))]
    if model.most_copies:
        copies = min(model.most_copies, max(model.needs, default=model.most_copies))
        limits.append((model.most_stations and model.most_stations * copies, 1, "operators"))
    else:
        limits.append((model.most_stations, model.lanes if model.has_cobots else len(model.positions), "stations"))
    for most, hands, noun in (limit for limit in limits if limit[0]):
        work, name = _highest(model.best_hands, model.line.order)
        if most and not work.within(most * hands * takt):
            yield (
                f"the tasks take {work}{for_model(name)}, more than {most} {noun} can do in a cycle time of "
                f"{show(takt)}. It takes at least {work.steps(hands * takt)} {noun}, or a "
                f"{'takt' if model.oee else 'cycle time'} of {work.shared_by(most * hands * (model.oee or 1)).enough}"
            )


def _crowded_out(model: LineModel, takt: Fraction) -> Iterator[str]:
    """A task is alone and has its own backward setup, or it shares its station with the shortest other task."""
    if model.preset is not SETUPS or not model.setups:
        return
    times = [time or Fraction() for time in model.times.columns[0][0]]
    shortest = sorted(range(len(times)), key=times.__getitem__)[:2]
    for task, time in enumerate(times):
        alone = time + model.setups.between(task, task)[1]
        if alone > takt and all(time + times[other] > takt for other in shortest if other != task):
            yield (
                f"task {model.line.tasks[task]} takes {show(alone)} with its backward setup, more than the cycle time "
                f"of {show(takt)}. Shorten the setup, or raise the cycle time to {show(alone)}"
            )
