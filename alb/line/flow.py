"""A plan of `workers` in time: its three cycle times, each model's schedule, and units going down the line."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from alb.core.checks import for_model
from alb.core.exact import plain
from alb.core.view import Bar, Cell, Panel, Sheet, StationView, Timeline

UNITS_SHOWN = 5


class Step(NamedTuple):
    task: str
    station: Cell
    worker: str
    start: Fraction
    end: Fraction

    @property
    def lane(self) -> str:
        return f"Station {self.station} ({self.worker})"


def flow_panels(
    models: Sequence[str], shares: Sequence[Fraction], stations: Sequence[StationView], names: Sequence[Cell]
) -> tuple[Panel, ...]:
    schedules = [list(_steps(stations, names, model, [Fraction()] * len(stations))) for model in range(len(models))]
    one_unit = (
        Timeline(f"One unit{for_model(model)}", "time", tuple(_bars(steps)))
        for model, steps in zip(models, schedules, strict=True)
    )
    return (
        _cycle_times(models, shares, stations),
        *one_unit,
        _several_units(models, shares, stations, names),
        _schedule_sheet(models, schedules),
    )


def _steps(
    stations: Sequence[StationView], names: Sequence[Cell], model: int, free_at: list[Fraction]
) -> Iterator[Step]:
    """One unit's way down the line. It waits until a station is free, and `free_at` is updated as it leaves."""
    now = Fraction()
    for number, station in enumerate(stations):
        now = max(now, free_at[number])
        for job in station.jobs:
            start, now = now, now + job.times[model]
            yield Step(job.task, names[number], station.staff, start, now)
        free_at[number] = now


def _bars(steps: Sequence[Step], group: str = "") -> Iterator[Bar]:
    for step in steps:
        if step.end > step.start:
            yield Bar(step.lane, float(step.start), float(step.end), step.task, group or step.worker)


def _cycle_times(models: Sequence[str], shares: Sequence[Fraction], stations: Sequence[StationView]) -> Sheet:
    peaks = [max((station.load(model) for station in stations), default=Fraction()) for model in range(len(models))]
    rows = [(f"Model {model}", peak) for model, peak in zip(models, peaks, strict=True) if model]
    rows.append(("Average of the models", sum(peaks, Fraction()) / len(peaks)))
    rows.append(("By demand ratio", sum(map(Fraction.__mul__, shares, peaks), Fraction())))
    return Sheet("Cycle times", ("basis", "cycle time"), tuple((basis, plain(value)) for basis, value in rows))


def _schedule_sheet(models: Sequence[str], schedules: Sequence[Sequence[Step]]) -> Sheet:
    rows = tuple(
        (model, step.task, step.station, step.worker, plain(step.start), plain(step.end))
        for model, steps in zip(models, schedules, strict=True)
        for step in steps
    )
    header = ("model", "task", "station", "worker", "start", "end")
    if any(models):
        return Sheet("Schedule", header, rows)
    return Sheet("Schedule", header[1:], tuple(row[1:] for row in rows))


def _several_units(
    models: Sequence[str], shares: Sequence[Fraction], stations: Sequence[StationView], names: Sequence[Cell]
) -> Timeline:
    """Each unit is of the model that is furthest behind its share of the demand."""
    made, free_at = [0] * len(models), [Fraction()] * len(stations)
    bars: list[Bar] = []
    for unit in range(1, UNITS_SHOWN + 1):
        behind = [share * unit - count for share, count in zip(shares, made, strict=True)]
        model = behind.index(max(behind))
        made[model] += 1
        name = f"Unit {unit} ({models[model]})" if models[model] else f"Unit {unit}"
        bars += _bars(list(_steps(stations, names, model, free_at)), name)
    return Timeline(f"{UNITS_SHOWN} units", "time", tuple(bars))
