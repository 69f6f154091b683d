"""Among the columns that could hold the tasks' ids, the one whose ids the lists use."""

import re
from functools import cache
from itertools import groupby, pairwise

from alb.io.tables.columns import MOST_TRIED, Columns
from alb.io.tables.frame import Column, Frame
from alb.io.tables.precedence.ids import SURVEYED, Ids, as_id, look
from alb.io.tables.precedence.survey import Survey
from alb.io.tables.words import figure_share, is_total

_LIST = re.compile(r"[0-9]+([;, ]+[0-9]+)+")


def id_column(account: Columns, lists: list[Column]) -> Column | None:
    """None if no column holds ids. `lists` are the columns that a header or the user says are lists."""
    if "task" in account.chosen:
        return next(iter(account.chosen["task"]), None)
    named = account.with_role("task")
    if account.frame.is_plan and [each.title for each in named] == ["task"] and lists and not lists[0].filled:
        return named[0]  # with no precedence to tell them apart, any of a plan's small numbers could pass for ids
    return _Finder(account, [column for column in lists if column.filled]).find()


def likely_tasks(frame: Frame, label: Column | None) -> list[int]:
    """The rows that serve as evidence on the columns. Which rows are tasks is decided once the columns are known."""
    numbers = [column for column in frame.columns if column is not label and column.numeric]
    rows = [row for row in range(len(frame.rows)) if not numbers or any(each.cells[row] for each in numbers)]
    if label is None:
        return rows
    others = {cell for cell in set(label.cells) if not look(cell) and (is_total(cell) or figure_share(cell) == 1)}
    return [row for row in rows if label.cells[row] and label.cells[row] not in others]


class _Finder:
    def __init__(self, account: Columns, lists: list[Column]) -> None:
        self.account, self.frame, self.lists = account, account.frame, lists
        self._ids = cache(lambda column: Ids.of(map(as_id, column.cells), account.options.words))
        self._cells = cache(lambda column: [as_id(column.cells[row]) for row in likely_tasks(self.frame, column)])

    def find(self) -> Column | None:
        named = [column for column in self.account.with_role("task") if column.filled]
        if fitting := self._referred_to(named):
            return self._best(fitting)
        others = list(filter(self._could_be_ids, self.account.with_role("", "name", "station")[:MOST_TRIED]))
        found = self._best(fitting) if (fitting := self._referred_to(others, bool(named))) else None
        if named and not found:
            return max(named, key=lambda column: (_merit(column), column.meaning.sureness))
        found = found or self._first(others)
        self.account.inferred += [found] if found else []
        return found

    def _best(self, fitting: list[Column]) -> Column:
        best = [column for column in fitting if _merit(column) == max(map(_merit, fitting))]
        best = [column for column in best if column.meaning.role != "station"] or best
        if any(column.cells != best[0].cells for column in best):
            self.account.ask_which(best, "task", "the tasks' ids")
        return best[0]

    def _survey(self, task: Column, column: Column) -> Survey:
        rows = (row for row, cell in enumerate(task.cells[:SURVEYED]) if cell)
        return self._ids(task).survey([(row, column.cells[row]) for row in rows])

    def _referred_to(self, columns: list[Column], surely: bool = False) -> list[Column]:
        """`surely` asks for more evidence, because a header has named another column."""
        lists = self.lists or self.account.with_role("", "link")[:MOST_TRIED]
        surveys = {each: [self._survey(each, other) for other in lists if other is not each] for each in columns}
        for column, found in surveys.items():
            # A column of other numbers holds some of those that the lists use by chance, but not all.
            if column.numeric and column.meaning.role != "task" and column is not self.frame.columns[0]:
                surveys[column] = [survey for survey in found if not (survey.unknown or survey.own or survey.thin)]
        if self.lists:
            return [each for each in columns if any(survey.mostly_known for survey in surveys[each])]
        leading = [each for each in columns if any(one.leads_up and not (surely and one.thin) for one in surveys[each])]
        if leading or surely:
            return leading
        return [each for each in columns if any(one.could_be_links and not one.thin for one in surveys[each])]

    def _could_be_ids(self, column: Column) -> bool:
        """In the first column a task may repeat on the next rows, once for each of its predecessors."""
        first = self.frame.columns[0]
        if len(set(column.filled)) < min(len(column.filled), 500) / 4:
            return False
        cells = self._cells(column)
        if column is first:
            runs = len(list(groupby(cells)))
            return bool(cells) and len(set(cells)) >= (0.9 * runs - 1 if column.numeric else runs / 2)
        if len(cells) < 0.75 * len(self._cells(first)) or any(map(_LIST.fullmatch, cells)):
            return False
        return bool(cells) and len(set(cells)) >= (len(cells) if column.numeric else 0.9 * len(cells) - 1)

    def _first(self, columns: list[Column]) -> Column | None:
        """With no list to go by: the names or the first column, if its words all differ or its numbers count up."""
        first = next((each for each in columns if each.meaning.role != "station"), None)
        if first is None or (first.meaning.role != "name" and first is not self.frame.columns[0]):
            return None
        ids = self._cells(first)
        alone = not any(each.numeric for each in self.frame.columns if each is not first)
        return None if len(set(ids)) < len(ids) or (first.numeric and (alone or not _counts_up(ids))) else first


def _merit(column: Column) -> tuple[bool, bool]:
    wordy = 2 * sum(" " in cell for cell in column.filled) > len(column.filled)
    return not wordy, column.meaning.role == "task" and column.meaning.sureness > 1


def _counts_up(ids: list[str]) -> bool:
    """As 1, 2, 4 or 10, 20, 25 do, or 4, 3, 2, 1 from the end. Times seldom do."""
    numbers = [int(task) for task in ids if task.isdecimal() and len(task) < 10]
    steps = {then - before for before, then in pairwise(numbers)}
    steps = {1} if steps == {-1} and len(numbers) > 3 else steps
    return bool(steps) and min(steps) > 0 and (max(steps) <= 2 or all(step % 5 == 0 for step in steps))
