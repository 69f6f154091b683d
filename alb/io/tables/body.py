"""Which rows are tasks, and which are totals, headings or footnotes."""

import re
from collections.abc import Iterator
from fractions import Fraction

from alb.core.errors import InputError, listing
from alb.io.benchmarks import MOST_TASKS
from alb.io.tables.frame import Frame
from alb.io.tables.grid import Broken, quoted
from alb.io.tables.headers import folded
from alb.io.tables.layout import Layout
from alb.io.tables.links import Ids, as_id
from alb.io.tables.numbers import NumberReader
from alb.io.tables.remarks import Remarks

_TOTAL = re.compile(
    r"((grand|sub|line|station \w+) ?)?(totals?|totale|totaal|sum|summe|gesamt|suma|somme|soma|toplam|razem|celkem"
    r"|итого|всего|合计|合計|总计|합계)"
    r"( (time|times|work|content|sam|smv|tasks?|of|all|s|sec|min|general|station|\d+))*"
)
_FIGURE = re.compile(
    r"(takt|tact|cycle) ?(time|zeit)?( \w+)?|average|avg|mean|max|maximum|min|minimum|count|demand|efficiency|stations"
)


def task_rows(frame: Frame, layout: Layout, remarks: Remarks) -> tuple[list[int], list[int]]:
    """The frame's rows that hold a task, and those that stand for an empty station."""
    ids = [as_id(cell) for cell in layout.task.cells]
    if len(set(ids)) > MOST_TASKS + 1000:  # with room for totals and notes; the exact count follows
        check_count(len(set(ids)))
    sorter, overlong = _Sorter(frame, layout, ids), frame.overlong()
    station = layout.plan.get("station")
    tasks, empty, skipped = [], [], []
    for row, kind in enumerate(sorter.kinds()):
        text = next(cell for column in frame.columns if (cell := column.cells[row]))
        if row in overlong and kind != "other":
            remarks.faults.append(overlong[row])
        if kind == "task":
            tasks.append(row)
            if isinstance(cell := layout.task.cells[row], Broken):
                remarks.fault(frame.where(layout.task, row), cell.complaint)
        elif kind == "other" and station and not ids[row] and station.cells[row].isdecimal() and not sorter.timed(row):
            empty.append(row)
        elif kind == "other":
            skipped.append(f"{frame.line(row)} ({quoted(text)})")
        else:
            remarks.fault(frame.where(layout.task, row), kind)
    if skipped:
        remarks.note(f"Rows that hold no task are skipped: {listing(skipped, 8)}.")
    if not tasks and not remarks.faults:
        raise InputError("there are no tasks below the header")
    return tasks, empty


def check_count(tasks: int) -> None:
    if tasks > MOST_TASKS:
        raise InputError(f"it has more than the limit of {MOST_TASKS:,} tasks")


class _Sorter:
    def __init__(self, frame: Frame, layout: Layout, ids: list[str]) -> None:
        self.frame, self.layout, self.ids = frame, layout, ids
        self.lists = [column for columns in layout.links.values() for column in columns]
        self.known = Ids.of(ids)
        self.listed = {
            self.known.find(token)
            for cell in {cell for column in self.lists for cell in column.cells}
            for token in self.known.tokens(cell)
        }
        self.coded = 2 * sum(map(_is_code, ids)) > len(ids) - ids.count("")
        """Whether the ids are like 7 or OP10, so that words in their place stand out."""

    def timed(self, row: int) -> bool:
        return any(column.cells[row] for column in self.layout.times.values())

    def _linked(self, row: int) -> bool:
        listed = self.ids[row] and self.ids[row] in self.listed
        return bool(listed) or any(next(self.known.tokens(column.cells[row]), None) for column in self.lists)

    def _says(self, row: int, words: re.Pattern[str]) -> bool:
        cells = [self.ids[row]] if self.ids[row] else [column.cells[row] for column in self.frame.columns]
        return any(words.fullmatch(" ".join(folded(cell))) for cell in cells if 0 < len(cell) < 60)

    def _time(self, row: int) -> Fraction:
        try:
            return NumberReader(".").read(next(iter(self.layout.times.values())).cells[row])[0] or Fraction()
        except ValueError:
            return Fraction()

    def kinds(self) -> Iterator[str]:
        """For each row "task", "other", or what is wrong with it."""
        name, rows = self.layout.texts.get("name"), self.frame.rows
        sure = [row for row, task in enumerate(self.ids) if task and (self._linked(row) or _is_code(task))]
        last = max(sure, default=len(rows))
        total, part, count, apart = Fraction(), Fraction(), 0, False
        for row, task in enumerate(self.ids):
            time = self._time(row)
            adds_up = count > 1 and time > 0 and min(abs(time - total), abs(time - part)) <= time / 500
            apart = row > last and (apart or rows[row] > rows[row - 1] + 1)
            if task and self._linked(row):
                kind = "task"
            elif task and name and adds_up and _TOTAL.fullmatch(" ".join(folded(name.cells[row]))):
                kind = "other"
            elif task and _is_code(task) and not self._says(row, _TOTAL):
                kind = "task"
            else:
                kind = self._unsure(row, adds_up, row > last, apart)
            if kind == "task":
                total, part, count = total + time, part + time, count + 1
            elif self.timed(row):
                part, apart = Fraction(), row > last
            yield kind

    def _unsure(self, row: int, adds_up: bool, below: bool, apart: bool) -> str:
        """A row that no list ties to the others. `below` is after the last sure task; `apart` is past a gap too."""
        task, timed = self.ids[row], self.timed(row)
        if self._says(row, _TOTAL) or (below and self._says(row, _FIGURE)):
            return "other"
        if not task:
            name = self.layout.texts.get("name")
            alone = sum(bool(column.cells[row]) for column in self.frame.columns) == 1
            spare = not timed or adds_up or (below and alone and not (name and name.cells[row]) and apart)
            return "other" if spare and not (self._linked(row) and not (below and alone)) else "the task has no id"
        odd = self.coded or (" " in task and 2 * sum(" " in each for each in self.ids[:50]) < len(self.ids[:50]))
        if not timed:
            return "other" if apart or (odd and len(task) > 3) else "task"
        if below and adds_up and (odd or apart or len(task) > 2 * len(self.ids[row - 1])):
            return "other"
        if below and (apart or (odd and " " in task)) and len(task) > 3:
            return f"{quoted(task)} stands apart from the tasks. Delete the row, or give it an id like the others"
        return "task"


def _is_code(task: str) -> bool:
    return any(map(str.isdecimal, task)) and len(task) <= 20 and " " not in task
