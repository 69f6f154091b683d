"""Plain text for the terminal."""

import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from typing import TextIO

from alb.core.exact import Number, show
from alb.core.problem import Problem
from alb.core.result import Result, Solution
from alb.core.run import Run
from alb.core.view import Sheet, StationView
from alb.report.choices import choice, counts_moves, rebalancing_offer
from alb.report.figures import assurance, headline, in_unit, line_facts, question, trade_off
from alb.report.shown import Shown

MOST_ROWS = 40
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_STATUS = {
    "optimal": "proved best",
    "feasible": "valid, not proved best",
    "infeasible": "no plan exists",
    "unknown": "no plan was found in time",
}


def say(text: str) -> None:
    _write(sys.stdout, text)


def warn(text: str) -> None:
    _write(sys.stderr, text)


def _write(stream: TextIO, text: str) -> None:
    """Neither a closed pipe nor a name that the terminal cannot show may cost a run its files."""
    encoding = stream.encoding or "utf-8"
    try:
        print(printable(text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())


def printable(text: str) -> str:
    """Users' names may hold escape codes, which a terminal would obey."""
    return _CONTROL.sub(" ", text)


def table(header: Sequence[str], rows: Sequence[Sequence[str]], most: int | None = MOST_ROWS) -> str:
    shown = [header, *rows[:most]]
    widths = [max(len(row[column]) for row in shown) for column in range(len(header))]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in shown]
    if most is not None and len(rows) > most:
        lines.append(f"... and {len(rows) - most} more")
    return "\n".join("  " + line for line in lines)


def values(named: dict[str, Number]) -> str:
    return ", ".join(f"{name} {show(value)}" for name, value in named.items())


def _stations(shown: Shown) -> Sheet:
    stations = shown.view.stations
    separator = ", " if any(" " in job.task for station in stations for job in station.jobs) else " "
    columns = {"worker" if title == "staff" else title: cells for title, cells in shown.station_columns().items()}
    tasks = [_tasks(station, separator) for station in stations]
    return Sheet("", ("station", *columns, "tasks"), tuple(zip(shown.names, *columns.values(), tasks, strict=True)))


def _tasks(station: StationView, separator: str) -> str:
    sequences = ((operator, separator.join(station.tasks_of(operator))) for operator in station.positions)
    return " | ".join(f"{operator}: {tasks}" if operator else tasks for operator, tasks in sequences)


def _sheet(sheet: Sheet) -> str:
    return table(sheet.header, [[cell if isinstance(cell, str) else show(cell) for cell in row] for row in sheet.rows])


def summary(result: Result) -> str:
    instance, chosen = result.instance, result.chosen
    lines = [
        f"{instance.case.name} ({instance.kind}), {result.algo}, seed {result.seed}: {result.status} "
        f"({_STATUS[result.status]}), {result.seconds:.2f} s, {result.evaluations:,} evaluations",
        f"Question: {question(instance)}",
    ]
    if result.bounds and result.status != "optimal":
        lines.append(f"Lower bounds: {values(result.bounds)}")
    if chosen is None:
        return "\n".join(lines)
    unasked = trade_off(result)
    lines += ["", lead] if (lead := choice(result)) else []
    if len(result.solutions) > 1:
        rows = [
            [
                *(show(each.objectives[name]) for name in chosen.objectives),
                "<- chosen" if each is chosen and not unasked else "",
            ]
            for each in result.solutions
        ]
        header = [in_unit(name, instance.case.table.unit * (name == "cycle_time")) for name in chosen.objectives]
        lines += ["", f"Front of {len(rows)} plans:", table([*header, ""], rows)]
    if unasked:
        return "\n".join([*lines, "", unasked[0], assurance(result), unasked[1]])
    shown = Shown.of(instance, chosen)
    lines += ["", _plan(shown, chosen), "", assurance(result)]
    if shown.changes and not counts_moves(instance):
        moved = f"{len(shown.changes.moves.rows)} of {len(instance.line.tasks)} tasks move"
        lines.append(f"Against the table's station column, {moved}. {rebalancing_offer(instance)}".strip())
    return "\n".join(lines)


def plan_summary(instance: Problem, solution: Solution) -> str:
    return _plan(Shown.of(instance, solution), solution)


def _plan(shown: Shown, solution: Solution) -> str:
    figures, changes, floor = shown.figures, shown.repair or shown.changes, []
    if changes and counts_moves(shown.instance):
        floor = [f"\n{changes.moves.title}:", _sheet(changes.moves)] if changes.moves.rows else []
    floor += ["", *changes.sentences] if changes and changes.sentences else []
    return "\n".join(
        [
            f"Plan: {values(solution.objectives | solution.figures)}",
            _sheet(_stations(shown)),
            *(f"\n{_sheet(sheet)}" for sheet in (*shown.view.tables, *shown.rule_sheets())),
            *floor,
            "",
            headline(figures),
            *(f"  {fact.label:<13} {fact.value} ({fact.remark})" for fact in line_facts(figures)),
            *shown.view.limits,
        ]
    )


class Progress:
    """One line that rewrites itself on a terminal. Elsewhere it only says when it is compiling."""

    def __init__(self, watch: Callable[[Run], None] | None = None) -> None:
        self._watch = watch
        self._live = sys.stderr.isatty()
        self._drawn_at = time.monotonic()
        self._said_compiling = False

    def __call__(self, run: Run) -> None:
        if self._watch:
            self._watch(run)
        if run.compiling and not self._said_compiling:
            self._said_compiling = True
            self.clear()
            warn("Compiling for first use. This happens once, and does not count against the time limit.")
        if self._live and time.monotonic() - self._drawn_at > 0.2:
            self._drawn_at = time.monotonic()
            line = f"{run.clock.seconds:6.1f} s  {run.evaluations:,} evaluations"
            if run.history:
                line += f"  best: {values(dict(run.history[-1].best))}"
            if run.bounds:
                line += f"  bound: {values(run.bounds.copy())}"
            sys.stderr.write(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K")
            sys.stderr.flush()

    def clear(self) -> None:
        if self._live:
            sys.stderr.write("\r\x1b[K")
            sys.stderr.flush()
