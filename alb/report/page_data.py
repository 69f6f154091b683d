"""A result as the JSON data that the page draws."""

from collections.abc import Mapping
from typing import Any

from alb.core.errors import InputError
from alb.core.exact import Number, plain
from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.core.view import Cell, Lane, Loop, Panel, PlanView, Sheet
from alb.line.today import rows_today
from alb.line.view import AVERAGE
from alb.report.choices import counts_moves
from alb.report.figures import Figures, brief, facts, further, headline, in_unit, label, percent, rounded
from alb.report.graph import drawn_line, positions
from alb.report.shown import Shown
from alb.report.timelines import awaited_in
from alb.report.today import Changes, Today

Data = dict[str, Any]

MOST_MARKS = 400_000
"""Task times, bars and table cells over all the plans in a page. It bounds the size and the time to write."""

MOST_MOMENTS = 500


def page_data(result: Result, shown: Shown | None = None) -> Data:
    """`shown` is the chosen plan, if that has been worked out already."""
    instance, chosen = result.instance, result.chosen
    if chosen is None:
        return {"plans": {}, "chosen": None}
    line, place = drawn_line(instance), next(n for n, each in enumerate(result.solutions) if each is chosen)
    shown = shown or Shown.of(instance, chosen)
    drawn = _drawn(result.points, place, MOST_MARKS // _marks(shown.view))
    return {
        "tasks": line.tasks,
        "names": instance.case.table.names,
        "arcs": line.arcs,
        "positions": positions(line),
        "objectives": [label(name) for name in instance.objectives],
        "points": result.points,
        "chosen": place,
        "plans": {n: _solution(instance, result.solutions[n], shown if n == place else None) for n in drawn},
        "today": _today(instance) if rows_today(instance.case) else None,
        "rebalanced": counts_moves(instance),
        "progress": _progress(result),
    }


def _marks(view: PlanView) -> int:
    marks = sum((len(station.jobs) + 4) * (len(view.models) + 1) for station in view.stations) + 100
    marks += 16 * sum(len(spans) for station in view.stations for lane in station.lanes or () for spans in lane.spans)
    for panel in view.panels:
        if isinstance(panel, Sheet):
            marks += len(panel.rows) * len(panel.header)
        elif not isinstance(panel, Loop):
            marks += 3 * len(panel.bars)
    return marks


def _drawn(points: list[tuple[float, ...]], chosen: int, room: int) -> list[int]:
    """Every plan if there is room; else the chosen one, the best in each objective, and an even spread."""
    if len(points) <= room:
        return list(range(len(points)))
    ends = [values.index(min(values)) for values in zip(*points, strict=True)]
    return sorted({chosen, *ends, *(step * len(points) // room for step in range(room))})


def _solution(instance: Problem, solution: Solution, shown: Shown | None) -> Data:
    shown = shown or Shown.of(instance, solution)
    return plan_data(instance, shown.view, shown.figures, solution.objectives) | {
        "further": further(solution),
        "limits": " ".join(shown.view.limits),
        "columns": [(label(title), list(map(_text, cells))) for title, cells in shown.station_columns().items()],
        "panels": list(map(_panel, shown.panels())),
        "changes": shown.changes and _changes(shown.changes),
    }


def _changes(changes: Changes) -> Data:
    return {
        "moves": _panel(changes.moves),
        "closed": list(changes.closed.items()),
        "sentences": changes.sentences,
    }


def _today(instance: Problem) -> Data:
    try:
        today = Today.of(instance)
    except InputError as error:
        return {"unreadable": str(error)}
    return plan_data(instance, today.view, today.figures, today.verdict.objectives) | {
        "violations": today.verdict.violations
    }


def plan_data(instance: Problem, view: PlanView, figures: Figures, objectives: Mapping[str, Number]) -> Data:
    """What drawing.js takes, in the report and in the editor."""
    index = instance.line.index
    stations = [
        {
            "label": name,
            "staff": station.staff,
            "operators": station.in_parallel,
            **({} if station.lanes is None else {"lanes": [_lane(lane, index) for lane in station.lanes]}),
            "margins": [plain(margin) for margin in station.margins],
            "tasks": [index[job.task] for job in station.jobs],
            "times": [[plain(job.times[model]) for job in station.jobs] for model in range(len(view.models))],
            "loads": [plain(load) for load in loads],
            "idle": brief(idle),
            "busy": percent(busy),
        }
        for station, name, loads, idle, busy in zip(
            view.stations, figures.labels, figures.loads, figures.idle_times, figures.busy_shares, strict=True
        )
    ]
    return {
        "headline": headline(figures),
        "facts": facts(figures, objectives),
        "models": view.models,
        "hasAverageUnit": view.models[0] == AVERAGE,
        "averaged": view.averaged or (not figures.resolution and figures.cycle_time < max(figures.peaks, default=0)),
        "limit": plain(view.takt or figures.cycle_time),
        "peak": view.peak and plain(view.peak),
        "limitLabel": figures.limit_label,
        "axis": in_unit("Time per unit" if figures.parallel else "Time", figures.unit),
        "bottlenecks": figures.bottlenecks,
        "stations": stations,
    }


def _lane(lane: Lane, index: Mapping[str, int]) -> Data:
    spans = [
        [(index.get(each.task), plain(each.start), plain(each.end), each.kind, awaited_in(each)) for each in own]
        for own in lane.spans
    ]
    return {"operator": lane.operator, "spans": spans}


def _text(cell: Cell) -> str:
    return rounded(cell) if isinstance(cell, float) else str(cell)


def _panel(panel: Panel) -> Data:
    if isinstance(panel, Sheet):
        rows = [list(map(_text, row)) for row in panel.rows]
        return {"kind": "sheet", "title": panel.title, "header": panel.header, "rows": rows}
    if isinstance(panel, Loop):
        return {"kind": "loop", "title": panel.title, "out": panel.out, "back": panel.back}
    bars = [
        (bar.lane, round(float(bar.start), 6), round(float(bar.end), 6), bar.label, bar.group) for bar in panel.bars
    ]
    return {"kind": "timeline", "title": panel.title, "axis": panel.axis, "bars": bars, "takt": panel.takt}


def _progress(result: Result) -> list[Data]:
    """For each objective, its best value over time, drawn on to the end of the run."""
    moments = result.history[:: len(result.history) // MOST_MOMENTS + 1] + result.history[-1:]
    curves = []
    for name in moments[-1].best if moments else ():
        steps = [(moment.seconds, moment.best[name]) for moment in moments if name in moment.best]
        steps.append((max(result.seconds, steps[-1][0]), steps[-1][1]))
        bound = result.bounds.get(name)
        curves.append({"name": label(name), "steps": steps, "bound": None if bound is None else plain(bound)})
    return curves
