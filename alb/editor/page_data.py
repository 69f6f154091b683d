"""A board and a reading as the JSON data that the page draws. Every verdict in it comes from the check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from alb.core.checks import Plan, Verdict, known
from alb.core.exact import plain
from alb.core.result import Result, Solution
from alb.editor.board import Board, as_plan, fitted, is_labelled, modes_of, rows_on
from alb.editor.edits import free_labels
from alb.editor.placing import posts_at
from alb.editor.reading import Reading
from alb.io.doubts import DoubtError
from alb.line.instance import LineInstance
from alb.problems import offers
from alb.report.choices import counts_moves
from alb.report.figures import EDITOR, counted, question, rounded
from alb.report.page_data import Data, plan_data
from alb.report.shown import Shown
from alb.report.today import COULD_BE_FEWER, Changes
from alb.rules.locks import locked_in

_MOST_ROWS, _MOST_COLUMNS = 200, 12  # of the table as it was read
_MOST_VIOLATIONS = 200
_UNPLACED = "the tray"


@dataclass(frozen=True)
class Judged:
    """A board with the check's verdict."""

    line: LineInstance
    board: Board

    @cached_property
    def plan(self) -> Plan:
        return as_plan(self.line.model, self.board)

    @cached_property
    def verdict(self) -> Verdict:
        return self.line.check(self.plan)

    @property
    def solution(self) -> Solution:
        return Solution(self.verdict.objectives, self.plan, self.verdict.figures)

    @cached_property
    def shown(self) -> Shown:
        return Shown.of(self.line, self.solution)

    @property
    def labels(self) -> Sequence[str]:
        return self.shown.figures.labels

    def as_result(self) -> Result:
        return Result(self.line, EDITOR, 1, 0.0, 0, "feasible", {}, [self.solution])


def board_data(judged: Judged) -> Data:
    line, board, shown, model = judged.line, judged.board, judged.shown, judged.line.model
    data, placed = plan_data(line, shown.view, shown.figures, judged.verdict.objectives), set(board.tasks)
    free = free_labels(line, board)
    for station, column in zip(data["stations"], board.columns, strict=True):
        waiting = [name for names in column.crew.values() for name in names if name and not column.turns]
        station |= {
            "staff": station["staff"] or (f"{', '.join(waiting)}, idle" if waiting else ""),
            "posts": posts_at(model, column),
            "crew": column.crew,
            "modes": [mode for _, mode in column.turns],
            "canBeLabelled": column.label in free,
        }
    tray = [model.line.tasks[task] for task in model.line.order if model.line.tasks[task] not in placed]
    moved = shown.changes.posts if shown.changes and counts_moves(line) else {}
    return data | {
        "facts": data["facts"] if placed else data["facts"][:1],
        "couldBeFewer": COULD_BE_FEWER if moved and shown.changes and shown.changes.could_be_fewer else "",
        "limits": " ".join(shown.view.limits),
        "tray": known(model.line, tray),
        "locks": known(model.line, board.locks),
        "notes": [(model.line.index[task], f"from {was}") for task, (was, _) in moved.items()],
        "violations": _violations(judged, tray),
    }


def _violations(judged: Judged, tray: Sequence[str]) -> list[Data]:
    """The tasks of the tray make one."""
    line, unplaced = judged.line, {f"task {task} has no station" for task in tray}
    found: list[Any] = [each for each in judged.verdict.violations if each not in unplaced]
    rows = [(f"{counted(len(tray), 'task')} in the tray", tray, None)] * bool(tray)
    rows += [(each, each.tasks, each.station) for each in found[:_MOST_VIOLATIONS]]
    rows += [(f"and {len(found) - _MOST_VIOLATIONS} more", (), None)] * (len(found) > _MOST_VIOLATIONS)
    return [
        {"text": text, "tasks": known(line.line, tasks), "place": number and number - 1} for text, tasks, number in rows
    ]


def changes_data(before: Judged, after: Judged) -> Data:
    """What it takes to turn one board into another, as the second's line sees it."""
    line, earlier = after.line, fitted(after.line, before.board)
    are_alike = _are_alike(line, earlier, after.board)
    labels = [each.label or f"{'old ' * (not are_alike)}{number}" for number, each in enumerate(earlier.columns, 1)]
    rows = [{**row, "label": labels[int(row["station"]) - 1]} for row in rows_on(line, earlier)]
    anchors = known(line.line, [task for task in earlier.locks if task in after.board.locks])
    changes = Changes.between(line, rows, after.plan, after.shown.view, after.labels, are_alike, anchors)
    at = {
        task: label for label, column in zip(before.labels, before.board.columns, strict=True) for task in column.tasks
    }
    placed = set(after.board.tasks)
    moves = [(task, str(was), str(now)) for task, (was, now) in changes.posts.items()]
    moves += [(task, at.get(task, _UNPLACED), label) for task, label in changes.placed]
    moves += [(task, label, _UNPLACED) for task, label in at.items() if task not in placed]
    return {
        "moves": [(line.line.index[task], was, now) for task, was, now in moves],
        "sentences": [*replace(changes, placed=()).sentences, *_reordered(earlier, after)],
    }


def _are_alike(line: LineInstance, one: Board, other: Board) -> bool:
    """Whether a label means the same station on both. Numbers shift where a station opens or closes."""
    locked = {*one.locks} & {*other.locks}
    first, second = ([locked.intersection(column.tasks) for column in board.columns] for board in (one, other))
    return is_labelled(line) or first == second


def _reordered(before: Board, after: Judged) -> list[str]:
    homes = {
        turn: (place, rank) for place, column in enumerate(before.columns) for rank, turn in enumerate(column.turns)
    }
    labels = []
    for label, column in zip(after.labels, after.board.columns, strict=True):
        ranks: dict[object, list[int]] = {}
        for turn in filter(homes.__contains__, column.turns):
            ranks.setdefault((homes[turn][0], turn[1] * after.line.model.has_sequences), []).append(homes[turn][1])
        labels += [label] * any(own != sorted(own) for own in ranks.values())
    return [f"The order of work changes at station{'s' * (len(labels) > 1)} {', '.join(labels)}."] * bool(labels)


def line_data(line: LineInstance) -> Data:
    """What holds for every board of the line."""
    model, staff, table = line.model, line.model.staff, line.case.table

    def least_time(task: int) -> Any:
        times = (model.model_times.of_task(task, worker) for worker in model.doers)
        return plain(min((max(each) for each in times if each), default=0))

    return {
        "tasks": table.tasks,
        "names": table.names,
        "times": list(map(least_time, range(len(table.tasks)))),
        "unit": table.unit,
        "predecessors": model.line.predecessors,
        "fixed": locked_in(table),
        "modes": modes_of(model),
        "people": [] if staff.identical else [staff.names[each] for each in staff.present],
        "areNamed": staff.named,
        "hasTeams": model.has_teams,
        "mostCopies": model.most_copies or 1,
    }


def reading_data(reading: Reading) -> Data:
    case, instance, error = reading.case, reading.instance, reading.error
    notes = [*(case.notes if case else ()), *([*instance.advice(), *offers(instance)] if instance else ())]
    text, answers = (error.question, error.readings) if isinstance(error, DoubtError) else (str(error or ""), [])
    return {
        "error": text.replace(str(reading.path), reading.path.name),
        "answers": [each.condition for each in answers],
        "lacksPrecedence": any(each.keys == {"precedence": "none"} for each in answers),
        "unserved": reading.unserved,
        "question": instance and question(instance),
        "notes": [note.strip() for note in notes],
        "table": case and _table(reading),
    }


def _table(reading: Reading) -> Data:
    assert reading.case
    table = reading.case.table
    numbers = {**table.numbers, **table.amounts}
    columns: dict[str, Sequence[str]] = {"task": table.tasks} | ({"name": table.names} if table.names else {})
    columns |= {header: [", ".join(ids) for ids in cells[:_MOST_ROWS]] for header, cells in table.lists.items()}
    for header, cells in list(numbers.items())[:_MOST_COLUMNS]:
        columns[header] = ["inf" if cell is None else rounded(cell) for cell in cells[:_MOST_ROWS]]
    columns |= dict(table.texts)
    rows = list(zip(*(cells[:_MOST_ROWS] for cells in columns.values()), strict=True))
    return {"header": list(columns), "rows": rows, "count": len(table.tasks)}
