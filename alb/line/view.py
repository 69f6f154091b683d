"""A line's plan as something to draw. It may have violations, because a report also draws today's line."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from alb.core.case import Table
from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import exact_sum
from alb.core.view import Job, Lane, Loop, Panel, PlanView, StationView
from alb.line.chances import chance_of
from alb.line.flow import flow_panels
from alb.line.model import NOBODY, LineModel, Station
from alb.line.plans import Written, station_in, written
from alb.line.presets import WORKERS
from alb.line.timing import Timing, Work
from alb.line.uncertainty import variances_of


def as_drawn(model: LineModel, table: Table) -> LineModel:
    """Each model is drawn, even where only their average has to fit, and spreads give chances without a margin too."""
    drawn = replace(model, averaged=False) if model.averaged else model
    with suppress(InputError):  # spreads that make no sense are no reason to refuse a plan that does not use them
        if not model.spreads and (spreads := variances_of(table, model.model_times, model.skips_spreads)):
            return replace(drawn, spreads=spreads)
    return drawn


def view_of(model: LineModel, drawn: LineModel, plan: Plan) -> PlanView:
    stated = written(plan)
    stations = [station_in(model, each) for each in stated]
    timings = [Timing(drawn, station) for station in stations]
    paces = [Timing(model, each).pace for each in stations] if model.averaged else [each.pace for each in timings]
    limit = model.takt or max(paces, default=Fraction())
    views = tuple(
        replace(
            _station(drawn, own, station, timing), pace=pace, chance=chance_of(timing, limit) if drawn.spreads else None
        )
        for own, station, timing, pace in zip(stated, stations, timings, paces, strict=True)
    )
    models, panels = drawn.times.models, tuple[Panel, ...]([Loop.of(plan)] if model.u_shaped else [])
    if model.preset is WORKERS:
        panels = flow_panels(models, model.shares, views)
    return PlanView(models, model.shares, views, model.takt, panels, model.averaged, model.resolution)


def _station(model: LineModel, stated: Written, station: Station, timing: Timing) -> StationView:
    """A team is drawn as so many copies of its average member, weighted by the units that each takes."""
    variants, index = range(len(model.times.models)), model.line.index
    shares = [_shares(timing, variant) for variant in variants]
    work = [_blended([own[variant] for own in timing.work], shares[variant]) for variant in variants]
    tasks = (task for task in dict.fromkeys(stated.tasks) if task in index)
    jobs = tuple(Job(task, tuple(own.times.get(index[task], Fraction()) for own in work)) for task in tasks)
    people = sum(worker != NOBODY for worker in station.crew)
    view = StationView(jobs, _staff(model, stated, station, shares), people, timing.copies)
    if model.is_ordered:
        spans = list(map(timing.spans, work))
        view = replace(view, lanes=tuple(Lane(model.positions[at], tuple(own[at] for own in spans)) for at in spans[0]))
    if model.z is None:
        return view
    margins = (timing.copies * pace.value - view.load(variant) for variant, pace in enumerate(timing.paces))
    return replace(view, margins=tuple(margins))


def _shares(timing: Timing, variant: int) -> list[Fraction]:
    loads, pace = [own[variant].value for own in timing.loads], timing.paces[variant].value
    return [pace / load if pace and len(loads) > 1 else Fraction(1, len(loads)) for load in loads]


def _blended(members: list[Work], shares: list[Fraction]) -> Work:
    if len(members) == 1:
        return members[0]
    weighted = list(zip(shares, members, strict=True))
    times = {task: exact_sum([share * own.times[task] for share, own in weighted]) for task in members[0].times}
    return replace(members[0], times=times)


def _staff(model: LineModel, stated: Written, station: Station, shares: list[list[Fraction]]) -> str:
    if model.staff.identical or not station.crew:
        return ""
    if model.has_sequences:
        return ", ".join(f"{operator}: {name}" for operator, name in stated.workers.items())
    if len(shares[0]) == 1:
        return ", ".join(stated.people)
    units = (sum(map(Fraction.__mul__, model.shares, own)) for own in zip(*shares, strict=True))
    return ", ".join(f"{name} ({float(share):.0%})" for name, share in zip(stated.people, units, strict=True))
