"""Decides which rows are tasks. A row that precedence refers to always is. Any other must look like one."""

import re
from collections.abc import Callable
from enum import Enum, auto
from itertools import pairwise
from statistics import fmean, median

from alb.io.tables.grid import Broken, quoted
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import roughly
from alb.io.tables.precedence.ids import Ids, look
from alb.io.tables.precedence.namings import Namings
from alb.io.tables.sums import is_close, outline, sums_of_runs
from alb.io.tables.words import figure_share, folded, is_total, mentions_total, names_work

FOOTER_WITHIN = 6  # rows from the end

SUBTOTAL = "is the sum of other rows, so it may be a subtotal"
_APART = "stands apart from the tasks"
# How a label is written: in several words, in capitals, or with the signs of a figure.
_TRAITS: list[Callable[[str], bool]] = [lambda text: " " in text, str.isupper, lambda text: bool({*"%:=@"} & {*text})]


class Kind(Enum):
    TASK = auto()
    MORE = auto()  # it goes on with the lists of the task above
    OTHER = auto()  # a total, a heading or a note
    DOUBTFUL = auto()
    OPEN = auto()  # not judged yet


class Rows:
    """`kinds` has the verdict on each row of the frame, and `reasons` the cause of each doubt."""

    def __init__(self, layout: Layout, kept: set[int], mentioned: set[str]) -> None:
        self.frame, self.labels, self.kept = layout.frame, layout.labels, kept
        self.names = layout.texts["name"].cells if "name" in layout.texts else [""] * len(self.labels)
        self.details = [column for column in self.frame.columns[:30] if column not in layout.list_columns]
        self.look = Ids.of(self.labels[:1000]).look
        rows = range(len(self.labels))
        self.times = _rough_times(layout)
        self.timed = [any(column.cells[row] for column in layout.times.columns) for row in rows]
        self.lists, self.listed, self.unread = self._ties(layout)
        self.listed |= {row for row in rows if self.labels[row] in mentioned and not is_total(self.labels[row])}
        self.reasons: dict[int, str] = {}
        self.kinds = [self._at_first_sight(row) for row in rows]
        self._outline()
        times, counted = [time or 0 for time in self.times], [kind is Kind.TASK for kind in self.kinds]
        self.sums = sums_of_runs(times, counted), sums_of_runs(times[::-1], counted[::-1])[::-1]
        self._judge_open_rows()
        self.figures = {row for row in rows if self.times[row] and self.kinds[row] is not Kind.TASK}
        self._look_again()
        self._confirm_by_total()

    def rows_of(self, kind: Kind) -> list[int]:
        return [row for row, each in enumerate(self.kinds) if each is kind]

    def is_tied(self, row: int) -> bool:
        return row in self.lists or row in self.listed or row in self.kept

    def _ties(self, layout: Layout) -> tuple[set[int], set[int], set[int]]:
        """The rows that list a task, those that are listed, and those whose list is only something like an id."""
        rows = [row for row, label in enumerate(self.labels) if label]
        lists, listed, unread = set[int](), set[int](), set[int]()
        for column in layout.list_columns:
            naming = Namings(self.frame, layout.task, rows, layout.account.options).likeliest(column.cells)
            ids, named = naming.ids, {}
            for row, cell in enumerate(column.cells):
                if cell not in named:
                    tokens = [*ids.pairs(cell)[0]] if not ids.find(cell) and ids.pairs(cell) else ids.tokens(cell)
                    named[cell] = [rows[ids.place[task]] for token in tokens if (task := ids.find(token))]
                    listed.update(() if naming.by_position else named[cell])
                if named[cell]:
                    lists.add(row)
                elif not (self.labels[row] or ids.is_none(cell)) and (isinstance(cell, Broken) or ids.resembles(cell)):
                    unread.add(row)
        return lists, listed, unread

    def _is_odd(self, row: int) -> bool:
        return bool(self.look) and look(self.labels[row]) != self.look

    def _is_wordy(self, row: int) -> bool:
        """Whether it has words where the others have codes."""
        return self._is_odd(row) and not re.fullmatch(r"number|. (small )?letters", look(self.labels[row]))

    def _caption(self, row: int) -> str:
        """The words that say what a row is. A footer may have a number like any task, and its words as a name."""
        return self.names[row] if self.look and not self._is_odd(row) else self.labels[row]

    def _at_first_sight(self, row: int) -> Kind:
        label, caption = self.labels[row], self._caption(row)
        if not label:
            return Kind.OPEN
        if row in self.listed or row in self.kept or (row in self.lists and not is_total(label)):
            return Kind.TASK
        if is_total(label) and row not in self.lists:
            return Kind.OTHER
        worded = caption and (mentions_total(caption) or figure_share(caption) >= 0.5 or caption.endswith((":", "=")))
        return Kind.OPEN if worded or self._is_odd(row) or self.times[row] is None else Kind.TASK

    def _doubt(self, row: int, reason: str) -> None:
        self.kinds[row], self.reasons[row] = Kind.DOUBTFUL, reason

    def _outline(self) -> None:
        """In 2, 2.1, 2.2, the row 2 heads a group. It is no task if it has no time, or the sum of theirs."""
        groups = outline(self.labels)
        sums: dict[int, float] = {}
        for head in sorted(groups, reverse=True):
            sums[head] = sum([sums.get(row, self.times[row] or 0.0) for row in groups[head]])
        adding_up = {head for head in groups if is_close(self.times[head] or 0, sums[head]) and len(groups[head]) > 1}
        for head in (head for head in groups if head not in self.kept):
            is_group = head in adding_up or not self.timed[head]
            is_group |= bool(adding_up) and is_close(self.times[head] or 0, sums[head])
            if is_group and not self.is_tied(head):
                self.kinds[head] = Kind.OTHER
            elif is_group and self.timed[head]:
                self._doubt(head, f"{SUBTOTAL}, and yet has precedence. If it is one, give that to its tasks")
            elif adding_up and not self.is_tied(head):
                self._doubt(head, "heads a group, as the rows that hold subtotals do, but is not the sum of its rows")

    def _judge_open_rows(self) -> None:
        tasks, apart = self.rows_of(Kind.TASK), False
        first, last = (tasks[0], tasks[-1]) if tasks else (0, len(self.kinds))
        for row, kind in enumerate(self.kinds):
            apart = row > last and (apart or self.frame.after_gap(row) or self.kinds[row - 1] is Kind.OTHER)
            if kind is Kind.OPEN:
                judge = self._labelled if self.labels[row] else self._unlabelled
                verdict = judge(row, max(lengths[row] for lengths in self.sums), not first <= row <= last, apart)
                if isinstance(verdict, str):
                    self._doubt(row, verdict)
                else:
                    self.kinds[row] = verdict

    def _unlabelled(self, row: int, added: int, outside: bool, apart: bool) -> Kind | str:
        """The row's kind, or a reason for doubt.

        `added` is how many tasks it is the sum of. `outside` is above the first task or below the last, and `apart`
        is below a gap or a total too.
        """
        cells = [cell for column in self.frame.columns if (cell := column.cells[row])]
        if any(is_total(cell) or (outside and figure_share(cell) == 1) for cell in cells[:5]):
            return Kind.OTHER
        if not self.timed[row] and (row in self.lists or (row in self.unread and not apart)):
            follows = row > 0 and self.kinds[row - 1] in (Kind.TASK, Kind.MORE) and self.frame.follows(row)
            if row in self.kept or (follows and not self.names[row]):
                return Kind.MORE
            return "has no id, and lists tasks"
        if not self.times[row] and not (self.timed[row] and self.names[row] and not outside) and row not in self.lists:
            return Kind.OTHER
        if row not in self.lists and (added > bool(self.names[row]) or (apart and not self.names[row])):
            return Kind.OTHER
        return "has a time, but the task has no id"

    def _labelled(self, row: int, added: int, outside: bool, apart: bool) -> Kind | str:
        caption, odd, wordy = self._caption(row), self._is_odd(row), self._is_wordy(row)
        if self.times[row] is None:
            note = not self.look and (apart or re.match(r"[*†]|.*:", caption))
            return Kind.OTHER if note or (wordy and (outside or not self.timed[row])) else Kind.TASK
        if added > 1 and (wordy or mentions_total(caption) or (outside and figure_share(caption) == 1)):
            return Kind.OTHER
        if row in self.lists:
            return Kind.TASK
        if outside and figure_share(caption) == 1 and (odd or apart or (" " in caption and caption != self.names[row])):
            return Kind.OTHER
        if added > (0 if wordy else 1):
            return SUBTOTAL
        if outside or is_total(caption):
            return _APART
        return _APART if wordy and (figure_share(caption) >= 0.5 or self._is_bare(row)) else Kind.TASK

    def _is_bare(self, row: int) -> bool:
        """Whether it lacks a cell that nearly all the tasks around it have."""
        near = range(max(row - 30, 0), min(row + 30, len(self.kinds)))
        tasks = [each for each in near if self.kinds[each] is Kind.TASK and each != row]
        empty = (column for column in self.details if not column.cells[row])
        return len(tasks) > 3 and any(sum(not each.cells[task] for task in tasks) <= len(tasks) / 6 for each in empty)

    def _look_again(self) -> None:
        """Rows that look like tasks and that nothing ties may still be sums, or footers in unknown words."""
        tasks = [row for row in self.rows_of(Kind.TASK) if self.times[row]]
        loose = {row for row in tasks if not self.is_tied(row)}
        total = sum(self.times[row] or 0 for row in tasks)
        if not loose or any(is_close(time or 0, total) for time in self.times[tasks[-1] + 1 :]):
            return  # a total below them counts them all
        for lengths, end in zip(self.sums, (tasks[-1], tasks[0]), strict=True):
            self._subtotals({row: lengths[row] for row in sorted(loose) if lengths[row] > 1}, end, tasks)
        start = len(tasks)
        for place in range(len(tasks) - 1, max(2, len(tasks) - FOOTER_WITHIN - 1, len(tasks) // 2 - 1), -1):
            is_task = tasks[place] not in loose or self._is_like(tasks[place], tasks[:place][-1000:])
            if is_task:
                break
            start = start if is_task is None else place
        for row in tasks[start:]:
            self._doubt(row, self.reasons.get(row, _APART))

    def _subtotals(self, sums: dict[int, int], end: int, tasks: list[int]) -> None:
        """Two or three times add up to the next by chance. Subtotals go on to the table's end, and name no work."""
        mostly_tied, throughout = 2 * sum(map(self.is_tied, tasks)) > len(tasks), end in sums and len(sums) > 1
        beside_others = max(self.figures, default=0) > tasks[0]
        for row, count in sums.items():
            if names_work(self._caption(row)) or (self.look and not self.names[row]):
                long = count > 2 and (mostly_tied or (count > 3 and row == end))
                suspect = long or (throughout and max(sums.values()) > 2)
            else:
                suspect = count > max(2, len(tasks) / 2) or mostly_tied or throughout or beside_others
            if suspect or (self._is_bare(row) and not self.look):
                self._doubt(row, SUBTOTAL)

    def _is_like(self, row: int, above: list[int]) -> bool | None:
        """Whether one of the last rows shows itself to be a task, or else to be a footer. None if it shows neither."""
        caption, time, times = self._caption(row), self.times[row] or 0, [self.times[each] or 0 for each in above]
        captions = list(map(self._caption, above))
        signs = [ord(self.labels[each][-1]) for each in (*above[-4:], row) if len(self.labels[each]) == 1]
        steps = [then - before for before, then in pairwise(signs)]
        if self.look and len(self.labels[row]) == 1 and set(steps[:-1]) == {1} and abs(steps[-1]) > 5:
            return False  # as T does after A, B, C and D
        breaks = (each for each in (*above[1:], row) if self.frame.after_gap(each) or each - 1 in self.figures)
        huge = time > max(4 * max(times), 8 * median(times))
        if not self.look and (huge or next(breaks, None) == row or self._is_bare(row)):
            return False
        words = {word for each in captions for word in folded(each) if len(word) > 2}
        if names_work(caption) or not caption or (words.intersection(folded(caption)) and not figure_share(caption)):
            return True
        if sum(bool(column.cells[row]) for column in self.details) > 2 + bool(self.look):
            return True  # a footer is a label and a figure
        written_apart = any(trait(caption) not in map(trait, captions) for trait in _TRAITS[bool(self.look) :])
        among_work = 3 * sum(map(names_work, captions)) >= 2 * len(above) or all(map(self.is_tied, above))
        marked = written_apart or figure_share(caption) or is_close(time, fmean(times))
        return False if marked or (among_work and not self.look) else None

    def _confirm_by_total(self) -> None:
        """A total that the tasks alone add up to shows that strays are no tasks."""
        total = sum(self.times[row] or 0 for row in self.rows_of(Kind.TASK))
        stated = [time for row in self.rows_of(Kind.OTHER) if is_close(time := self.times[row] or 0, total)]
        for row in self.rows_of(Kind.DOUBTFUL) if stated else ():
            stray = self._is_wordy(row) if self.labels[row] else not self.names[row]
            if stray and not self.is_tied(row) and (self.times[row] or 0) > 2 * abs(stated[0] - total):
                self.kinds[row] = Kind.OTHER

    def described(self, row: int) -> str:
        text = self.labels[row] or next(cell for column in self.frame.columns if (cell := column.cells[row]))
        return quoted(text) + (f" ({quoted(self.names[row])})" if self.names[row] not in ("", text) else "")


def _rough_times(layout: Layout) -> list[float | None]:
    """None where a row has no number. A task that is listed again gets 0, since it adds nothing to a total."""
    by_column = (map(roughly, column.cells) for column in layout.times.columns[:8] if column not in layout.times.scales)
    times = [None if set(each) == {None} else sum(filter(None, each), 0.0) for each in zip(*by_column, strict=True)]
    firsts: dict[str, int] = {}
    for row, label in enumerate(layout.labels if layout.task else ()):
        if label and firsts.setdefault(label, row) != row and times[row] and times[row] == times[firsts[label]]:
            times[row] = 0.0
    return times
