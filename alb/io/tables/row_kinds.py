"""What each row is. A list ties a row to the others; one that nothing ties must look like them, and be no sum."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from itertools import accumulate, pairwise
from statistics import median

from alb.io.tables.grid import Broken, quoted
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import roughly
from alb.io.tables.precedence.ids import look, usual_look
from alb.io.tables.precedence.namings import Namings
from alb.io.tables.sums import heads_of_all, is_close, outline, sums_of_runs
from alb.io.tables.words import figure_share, folded, is_total, mentions_total

FOOTER_WITHIN = 6  # rows from the end

_SUBTOTAL = "is the sum of other rows, so it may be a subtotal"
_APART = "stands apart from the tasks"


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
        self.look = usual_look(self.labels)
        rows = range(len(self.labels))
        self.times = _rough_times(layout)
        self.timed = [any(column.cells[row] for column in layout.times.columns) for row in rows]
        self.lists, self.listed, self.unread = self._ties(layout)
        self.listed |= {row for row in rows if self.labels[row] in mentioned and not is_total(self.labels[row])}
        self.reasons: dict[int, str] = {}
        self.kinds = [self._at_first_sight(row) for row in rows]
        self._outline()
        self._judge_open_rows()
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
                elif (
                    not self.labels[row] and not ids.is_none(cell) and (isinstance(cell, Broken) or ids.resembles(cell))
                ):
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
                self._doubt(head, f"{_SUBTOTAL}, and yet has precedence. If it is one, give that to its tasks")
            elif adding_up and not self.is_tied(head):
                self._doubt(head, "heads a group, as the rows that hold subtotals do, but is not the sum of its rows")

    def _judge_open_rows(self) -> None:
        kinds, times = self.kinds, self.times
        tasks = self.rows_of(Kind.TASK)
        first, last = (tasks[0], tasks[-1]) if tasks else (0, len(kinds))
        above, below = self._runs(range(len(kinds))), self._runs(reversed(range(len(kinds))))
        totals = list(accumulate((time or 0) * (kind is Kind.TASK) for time, kind in zip(times, kinds, strict=True)))
        apart = False
        for row in range(len(kinds)):
            apart = row > last and (apart or self.frame.after_gap(row) or (kinds[row - 1] is Kind.OTHER))
            if kinds[row] is not Kind.OPEN:
                continue
            sums = [above[row], below[row], (totals[row], len(tasks)), (totals[-1], len(tasks))]
            added = max((count for total, count in sums if is_close(times[row] or 0, total)), default=0)
            judge = self._labelled if self.labels[row] else self._unlabelled
            verdict = judge(row, added, not first <= row <= last, apart)
            if isinstance(verdict, str):
                self._doubt(row, verdict)
            else:
                kinds[row] = verdict

    def _runs(self, rows: Iterable[int]) -> dict[int, tuple[float, int]]:
        """For each row that is no task, the time and the number of the tasks that lead up to it without a break."""
        runs, total, count = {}, 0.0, 0
        for row in rows:
            if self.kinds[row] is Kind.TASK:
                total, count = total + (self.times[row] or 0), count + 1
            else:
                runs[row] = total, count
                total, count = (0.0, 0) if self.times[row] else (total, count)
        return runs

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
            return _SUBTOTAL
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
        if loose := {row for row in tasks if not self.is_tied(row)}:
            for order in (tasks, tasks[::-1]):
                self._subtotals(order, loose)
            total = sum(self.times[row] or 0 for row in tasks)
            if any(is_close(time or 0, total) for time in self.times[tasks[-1] + 1 :]):
                return  # a total below them counts them all
            if not self.look:
                self._footers(tasks, loose)
            elif (
                tasks[-1] in loose
                and self.kinds[tasks[-1]] is Kind.TASK
                and _ends_in_a_leap([self.labels[row] for row in tasks[-6:]])
            ):
                self._doubt(tasks[-1], _APART)

    def _subtotals(self, order: list[int], loose: set[int]) -> None:
        """Two or three times add up to the next by chance, so a short run needs more evidence."""
        times = [self.times[row] or 0 for row in order]
        if (heads := [order[place] for place in heads_of_all(times)]) and loose.issuperset(heads):
            for row in heads:
                self._doubt(row, _SUBTOTAL)
        others = list(
            accumulate(bool(time) and kind is not Kind.TASK for time, kind in zip(self.times, self.kinds, strict=True))
        )
        stops = [others[row] != others[before] for before, row in pairwise([order[0], *order])]
        found = [(place, count) for place, count in sums_of_runs(times, stops) if order[place] in loose]
        if order[-1] in loose and len(order) > 3 and any(stops) and is_close(times[-1], sum(times[:-1])):
            found.append((len(order) - 1, len(order) - 1))  # a total of all, below the subtotals
        mostly_tied, repeated = (
            2 * len(loose) < len(order),
            len(found) > 1 or any(stops) or others[-1] > others[max(order)],
        )
        for place, count in found:
            if self.look:
                suspect = count > 2 and (mostly_tied or (count > 3 and place == len(order) - 1))
            else:
                late = len(order) - place <= FOOTER_WITHIN and count > max(2, len(order) / 2)
                suspect = late or mostly_tied or repeated or self._is_bare(order[place])
            if suspect:
                self._doubt(order[place], _SUBTOTAL)

    def _footers(self, tasks: list[int], loose: set[int]) -> None:
        """Among tasks that have names for ids, a footer shows only in where it stands and what it holds."""
        start = len(tasks)
        while start > max(3, len(tasks) - FOOTER_WITHIN, len(tasks) // 2) and tasks[start - 1] in loose:
            start -= 1
        times = [self.times[row] or 0 for row in tasks[:start]]
        huge = max(4 * max(times), 8 * median(times))
        breaks = [row for row in tasks[1:] if self.frame.after_gap(row) or self._follows_a_figure(row)]
        suspect = loose.isdisjoint(tasks[:start])  # every other task has its links
        for row in tasks[start:]:
            suspect |= breaks == [row] or (self.times[row] or 0) > huge or self._is_bare(row)
            if suspect and self.kinds[row] is Kind.TASK and not self._is_like(row, tasks[:start]):
                self._doubt(row, _APART)

    def _is_like(self, row: int, tasks: list[int]) -> bool:
        """A footer is a label and a figure. A task has more cells, or a word in common with other tasks."""
        sample, label = tasks[:1000], self.labels[row]
        usual = [
            each for each in self.frame.columns if 2 * sum(bool(each.cells[task]) for task in sample) > len(sample)
        ]
        words = {word for task in sample for word in folded(self.labels[task]) if len(word) > 2}
        alike = not words.isdisjoint(folded(label)) and not figure_share(label)
        return not self._is_bare(row) and (alike or sum(bool(column.cells[row]) for column in usual) > 2)

    def _follows_a_figure(self, row: int) -> bool:
        return bool(self.times[row - 1]) and self.kinds[row - 1] is not Kind.TASK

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
        return quoted(text)


def _rough_times(layout: Layout) -> list[float | None]:
    """None where a row has no number. A task that is listed again gets 0, since it adds nothing to a total."""
    by_column = (map(roughly, column.cells) for column in layout.times.columns[:8])
    times = [None if set(each) == {None} else sum(filter(None, each), 0.0) for each in zip(*by_column, strict=True)]
    firsts: dict[str, int] = {}
    for row, label in enumerate(layout.labels if layout.task else ()):
        if label and firsts.setdefault(label, row) != row and times[row] and times[row] == times[firsts[label]]:
            times[row] = 0.0
    return times


def _ends_in_a_leap(ids: list[str]) -> bool:
    """As A, B, C, D, T does."""
    numbers = [
        int(task) if task.isdecimal() else ord(task)
        for task in ids
        if len(task) == 1 or (task.isdecimal() and len(task) < 9)
    ]
    steps = [then - before for before, then in pairwise(numbers)]
    return len(numbers) == len(ids) > 3 and set(steps[:-1]) == {1} and abs(steps[-1]) > 5
