"""Where the order of work matters: what each operator does when, as a chart for each model and as a table."""

from collections.abc import Iterator, Mapping, Sequence

from alb.core.exact import plain
from alb.core.view import Bar, Cell, Panel, PlanView, Sheet, Span, Timeline
from alb.line.cobots import COBOT, MODES
from alb.report.figures import in_unit

_MOST_CHARTS = 8


def timelines(view: PlanView, stations: Sequence[Cell], names: Mapping[str, str], unit: str) -> list[Panel]:
    """There are none unless the stations have lanes. `names` are those of the tasks."""
    if not any(station.lanes for station in view.stations):
        return []
    charts = [
        Timeline(
            "Each operator's timeline" + f" for model {name}" * (len(view.models) > 1),
            in_unit("Time in the cycle", unit),
            tuple(
                Bar(_lane(station, operator), float(span.start), float(span.end), _label(span), span.kind)
                for station, operator, span in _spans(view, stations, model)
                if span.length
            ),
            float(view.takt) if view.takt else None,
        )
        for model, name in enumerate(view.models[:_MOST_CHARTS])
    ]
    header = ("station", "operator", "model", "activity", "task", "name", "start", "end", "length", "waits for")
    rows = [
        (
            station,
            operator,
            name,
            span.kind,
            span.task,
            names.get(span.task, ""),
            *map(plain, (span.start, span.end, span.length)),
            awaited_in(span),
        )
        for model, name in enumerate(view.models)
        for station, operator, span in _spans(view, stations, model)
    ]
    filled = [column for column in range(len(header)) if any(row[column] != "" for row in rows)]
    table = tuple(tuple(row[column] for column in filled) for row in rows)
    return [*charts, Sheet("Starts and ends", tuple(header[column] for column in filled), table)]


def awaited_in(span: Span) -> str:
    """Such as "task 5 of operator R". It is empty unless the span is a wait."""
    return f"task {span.awaited[0]} of {operator_words(span.awaited[1])}" if span.awaited else ""


def _label(span: Span) -> str:
    return "for {} ({})".format(*span.awaited) if span.awaited else span.task


def _lane(station: Cell, operator: str) -> str:
    return f"Station {station}" + f", {operator_words(operator)}" * bool(operator)


def operator_words(operator: str) -> str:
    return operator if operator == MODES[COBOT] else f"operator {operator}"


def _spans(view: PlanView, stations: Sequence[Cell], model: int) -> Iterator[tuple[Cell, str, Span]]:
    for name, station in zip(stations, view.stations, strict=True):
        yield from ((name, lane.operator, span) for lane in station.lanes or () for span in lane.spans[model])
