"""A line's plan as something to draw. It may have violations, because a report also draws today's line."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from alb.core.case import Table
from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.exact import exact_sum, plain, show
from alb.core.view import Cell, Job, Lane, Loop, Panel, PlanView, Sheet, StationView
from alb.line.chances import chance_of
from alb.line.cobots import COBOT, MODES, PERSON
from alb.line.flow import flow_panels
from alb.line.limits import limits_of, machine_sheet
from alb.line.model import NOBODY, LineModel, Station
from alb.line.options import average_unit, with_models
from alb.line.plans import Written, station_in, written
from alb.line.presets import WORKERS
from alb.line.timing import Recall, Timing, Work
from alb.line.uncertainty import variances_of

AVERAGE = "average unit"


def as_drawn(model: LineModel, table: Table) -> LineModel:
    """Each model is drawn, even where only their average has to fit, and spreads give chances without a margin too."""
    if model.averaged and (model.rates or model.peak):
        return _with_average_unit(model)
    drawn = replace(model, averaged=False) if model.averaged else model
    with suppress(InputError):  # spreads that make no sense are no reason to refuse a plan that does not use them
        if not model.spreads and (spreads := variances_of(table, model.model_times, model.skips_spreads)):
            return replace(drawn, spreads=spreads)
    return drawn


def _with_average_unit(model: LineModel) -> LineModel:
    """It comes first and has all the demand, so that the figures are its own. The models have all their options."""
    times, names = model.model_times, (name or "with all options" for name in model.model_times.models)
    times = with_models(average_unit(times, model.shares, model.rates), times, [AVERAGE, *names])
    shares = (Fraction(1), *[Fraction()] * len(model.shares))
    return replace(model, model_times=times, shares=shares, averaged=False, peak=None, spreads=[], z=None)


def view_of(model: LineModel, drawn: LineModel, plan: Plan, labels: Sequence[str], recall: Recall) -> PlanView:
    stated = written(plan)
    stations = [station_in(model, each) for each in stated]
    timings = [recall(Timing, drawn, station) for station in stations]
    paces = [each.pace for each in ([recall(Timing, model, own) for own in stations] if model.averaged else timings)]
    limit = model.takt or max(paces, default=Fraction())
    chances = [recall(chance_of, timing, limit) if drawn.spreads else None for timing in timings]
    views = tuple(
        replace(_station(drawn, own, station, timing), pace=pace, chance=chance)
        for own, station, timing, pace, chance in zip(stated, stations, timings, paces, chances, strict=True)
    )
    names: Sequence[Cell] = labels or range(1, len(stated) + 1)
    models, panels = drawn.times.models, tuple[Panel, ...]([Loop.of(plan)] if model.u_shaped else [])
    if model.preset is WORKERS:
        panels = flow_panels(models, model.shares, views, names)
    tables: tuple[Sheet, ...] = ()
    if model.rates or model.peak or model.budgets:
        both = drawn if models[0] == AVERAGE else recall(_with_average_unit, model)
        own = (
            views
            if both is drawn
            else [_station(both, *each, recall(Timing, both, each[1])) for each in zip(stated, stations, strict=True)]
        )
        tables = (_operators(model, own, names),)
    tables += (machine_sheet(model, stations, names),) if model.machines.kinds else ()
    limits = limits_of(model, stations, paces, names)
    takt, peak = model.takt, model.takt and model.peak and model.takt * model.peak
    return PlanView(
        models, drawn.shares, views, takt, panels, model.averaged, model.resolution, model.oee, tables, peak, limits
    )


def _operators(model: LineModel, stations: Sequence[StationView], names: Sequence[Cell]) -> Sheet:
    """Each operator's average and worst load, and use of the budgets. The views have the average unit first."""
    rows, models = list[dict[str, Cell]](), model.model_times.models
    for name, station in zip(names, stations, strict=True):
        for operator in (each for each in station.positions if each != MODES[COBOT]):
            (average, *loads), tasks = station.loads_of(operator), known(model.line, station.tasks_of(operator))
            row: dict[str, Cell] = {"station": name} | ({"operator": operator} if model.has_sequences else {})
            row |= {"average load": round(float(average), 4), "worst load": round(float(max(loads)), 4)}
            row |= {"worst model": models[loads.index(max(loads))]} if len(loads) > 1 else {}
            for header, (amounts, limit) in model.budgets.items():
                row[f"{header} (at most {show(limit)})"] = plain(exact_sum([amounts[task] for task in tasks]))
            rows.append(row)
    return Sheet(
        "Load of each operator", tuple(rows[0] if rows else ["station"]), tuple(tuple(row.values()) for row in rows)
    )


def _station(model: LineModel, stated: Written, station: Station, timing: Timing) -> StationView:
    """A team is drawn as so many copies of its average member, weighted by the units that each takes."""
    variants, index, nothing = range(len(model.times.models)), model.line.index, Fraction()
    shares = [_shares(timing, variant) for variant in variants]
    work = [_blended([own[variant] for own in timing.work], shares[variant]) for variant in variants]
    tasks = (task for task in dict.fromkeys(stated.tasks) if task in index)
    jobs = tuple(Job(task, tuple(own.times.get(index[task], nothing) for own in work)) for task in tasks)
    people = len(model.people_at(station))
    view = StationView(jobs, _staff(model, stated, station, shares), people, timing.copies)
    if model.is_ordered:
        spans = list(map(timing.spans, work) if len(timing.work) > 1 else map(timing.lanes, variants))
        lanes = (
            Lane(name, tuple(own[at] for own in spans), stated.workers.get(name, ""), model.is_personal(at))
            for at, name in enumerate(model.positions)
            if at in spans[0]
        )
        view = replace(view, lanes=tuple(lanes))
    if model.z is None:
        return view
    margins = (timing.copies * pace.value - view.load(variant) for variant, pace in enumerate(timing.paces))
    return replace(view, margins=tuple(margins))


def _shares(timing: Timing, variant: int) -> list[Fraction]:
    if len(timing.work) == 1:
        return [Fraction(1)]
    loads, pace = [own[variant].value for own in timing.loads], timing.paces[variant].value
    return [pace / load if pace else Fraction(1, len(loads)) for load in loads]


def _blended(members: list[Work], shares: list[Fraction]) -> Work:
    if len(members) == 1:
        return members[0]
    weighted = list(zip(shares, members, strict=True))
    times = {task: exact_sum([share * own.times[task] for share, own in weighted]) for task in members[0].times}
    return replace(members[0], times=times)


def _staff(model: LineModel, stated: Written, station: Station, shares: list[list[Fraction]]) -> str:
    if model.has_cobots:
        person = stated.workers.get(MODES[PERSON], "person") if station.crew[PERSON] != NOBODY else ""
        return " and ".join(filter(None, (person, MODES[COBOT] * (station.crew[COBOT] != NOBODY))))
    if model.staff.identical or not station.crew:
        return ""
    if model.has_sequences:
        return ", ".join(f"{operator}: {name}" for operator, name in stated.workers.items())
    if len(shares[0]) == 1:
        return ", ".join(stated.people)
    units = (sum(map(Fraction.__mul__, model.shares, own)) for own in zip(*shares, strict=True))
    return ", ".join(f"{name} ({float(share):.0%})" for name, share in zip(stated.people, units, strict=True))
