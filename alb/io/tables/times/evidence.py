"""How columns of numbers relate to each other, row by row."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import fmean, median

from alb.io.tables.frame import Column, Frame
from alb.io.tables.numbers import roughly
from alb.io.tables.words import is_mark, is_ticked

SAMPLED = 120  # rows


class Evidence:
    """A relation holds if it does in nearly every row, since a subtotal or a footer may be among them."""

    def __init__(self, frame: Frame, rows: Sequence[int]) -> None:
        widths = {row: sum(bool(column.cells[row]) for column in frame.columns) for row in rows[:SAMPLED]}
        usual = median(widths.values()) if widths else 0
        self.rows = [row for row, width in widths.items() if width > 2 or usual < 4]  # without a label and its figure
        self._values: dict[Column, list[float | None]] = {}

    def values(self, column: Column) -> list[float | None]:
        if column not in self._values:
            self._values[column] = [roughly(column.cells[row]) for row in self.rows]
        return self._values[column]

    def numbers(self, column: Column) -> list[float]:
        return [value for value in self.values(column) if value is not None]

    def _pairs(self, one: Column, other: Column) -> list[tuple[float, float]]:
        pairs = zip(self.values(one), self.values(other), strict=True)
        return [(a, b) for a, b in pairs if a is not None and b is not None]

    def total(self, column: Column) -> float:
        return sum(self.numbers(column))

    def _slack(self, column: Column) -> float:
        """Half of the last digit that the column shows."""
        cells = [column.cells[row] for row in self.rows[:20]]
        decimals = max((len(match[1]) for cell in cells if (match := re.search(r"[.,]([0-9]+)", cell))), default=0)
        return 0.51 * 10.0 ** -min(decimals + 2 * any("%" in cell for cell in cells), 9)

    def _mostly(self, outcomes: Iterable[bool]) -> bool:
        fitting = list(outcomes)
        return fitting.count(False) <= len(self.rows) // 6 and sum(fitting) >= max(2, len(self.rows) / 2)

    def _is(self, target: Column, parts: Sequence[Column], combine: Callable[..., float], slack: float) -> bool:
        rows = zip(self.values(target), *map(self.values, parts), strict=True)
        given = ((value, [each for each in others if each is not None]) for value, *others in rows if value is not None)
        return self._mostly(abs(value - combine(found)) <= max(slack, value / 500) for value, found in given if found)

    def is_sum(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, sum, self._slack(target))

    def is_mean(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, fmean, self._slack(target))

    def is_product(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, math.prod, slack if (slack := self._slack(target)) < 0.5 else 0)

    def is_weighted(self, column: Column, of: Column, rate: Column) -> bool:
        """By a share, where a blank is all of it. Only the rows with less than that can show it, so all must fit."""
        rates = [1 if each is None else each / 100 if each > 1 else each for each in self.values(rate)]
        rows = zip(self.values(column), self.values(of), rates, strict=True)
        slack = self._slack(column)
        fitting = [(abs(own - whole * share) <= slack, own < whole) for own, whole, share in rows if own and whole]
        return self._mostly(fits for fits, _ in fitting) and {fits for fits, less in fitting if less} == {True}

    def is_running_total(self, column: Column, of: Column) -> bool:
        """It may start again at each station, count the time before a task, or count down."""
        pairs = self._pairs(column, of)
        slack = 2 * self._slack(column) if self._slack(column) < 0.5 else 1e-9
        steps = [
            (min(abs(abs(now - before) - own), abs(abs(now - before) - last)) <= slack, now in (0, own))
            for (before, last), (now, own) in pairwise(pairs)
        ]
        rising = sum(adds for adds, _ in steps) >= max(2, len(steps) / 3)
        unexplained = sum(not any(step) for step in steps)
        return rising and unexplained <= len(steps) // 5 and self.total(column) > self.total(of)

    def is_counter(self, column: Column) -> bool:
        numbers = self.numbers(column)
        return len(numbers) > 3 and {then - before for before, then in pairwise(numbers)} in ({1}, {-1}, {10}, {-10})

    def is_code(self, column: Column) -> bool:
        """Drawing and part numbers are long, and all of one length."""
        cells = [column.cells[row] for row in self.rows if column.cells[row]]
        return len(cells) > 2 and all(cell.isdecimal() and len(cell) == len(cells[0]) > 4 for cell in cells)

    def is_multiple(self, column: Column, of: Column, factor: float) -> bool:
        """Either may have been rounded from the other, but never so coarsely that any small numbers would fit."""
        slack = max(self._slack(column), factor * self._slack(of))
        usual = median(self.numbers(column) or [0])
        return self._is(column, [of], lambda found: found[0] * factor, min(slack, usual / 10))

    def is_share(self, column: Column, of: Column) -> bool:
        """Of all the work, or in percent of anything else, such as the takt."""
        whole, total, percent = self.total(column), self.total(of), "%" in "".join([column.title, *column.filled[:1]])
        if not total or math.isclose(whole, total, rel_tol=0.03):
            return False
        share = percent or any(math.isclose(whole, each, rel_tol=0.03) for each in (1, 100))
        return share and self._is(column, [of], lambda found: found[0] * whole / total, 2 * self._slack(column))

    def is_among(self, column: Column, others: Sequence[Column]) -> bool:
        """Whether it lies between the least and the greatest of them, as any mean does. A blank among them is 0."""
        rows = zip(self.values(column), *map(self.values, others), strict=True)
        found = ((value, [each or 0 for each in row]) for value, *row in rows if value is not None)
        return all(min(row) - self._slack(column) <= value <= max(row) + self._slack(column) for value, row in found)

    def changes_nothing(self, column: Column, time: Column) -> bool:
        """Whether it is all 0 or all 1, or too large to be a count or a part of the time in any unit."""
        numbers, longest = self.numbers(column), max(self.numbers(time), default=0)
        return set(numbers) in ({0}, {1}) or median(numbers or [0]) > max(500, 20 * longest)

    def is_count(self, column: Column) -> bool:
        numbers = self.numbers(column)
        return bool(numbers) and all(each % 1 == 0 for each in numbers) and 1 <= median(numbers) <= 12

    def may_count(self, column: Column) -> bool:
        """A task may also be done on every second unit, or on a share of them."""
        return all(each % 1 == 0 or each < 1 for each in self.numbers(column))

    def holds_marks(self, column: Column) -> bool:
        cells = [column.cells[row] for row in self.rows]
        return any(map(is_ticked, cells)) and sum(not is_mark(cell) for cell in cells) <= len(cells) // 6

    def model_marks(self, columns: Sequence[Column]) -> list[Column]:
        """Marks may stand for models if every task has one. Flags, as for a check or a hazard, leave many out."""
        marked = list(filter(self.holds_marks, columns))
        ticks = [[is_ticked(each.cells[row]) for each in marked] for row in self.rows]
        return marked if len(marked) > 1 and self._mostly(map(any, ticks)) and not all(map(all, ticks)) else []

    def skipping_alone(self, columns: Sequence[Column]) -> list[Column]:
        """Those that have 0 for a task on which another spends time."""
        rows = [row for row in zip(*map(self.values, columns), strict=True) if any(row)]
        return [each for place, each in enumerate(columns) if any(row[place] == 0 for row in rows)]

    def is_within(self, low: Column, high: Column) -> bool:
        return self._mostly(a <= b for a, b in self._pairs(low, high))

    def ratio_within(self, column: Column, of: Column, low: float, high: float) -> bool:
        return self._mostly(low * b <= a <= high * b for a, b in self._pairs(column, of) if b)

    def are_close(self, columns: Sequence[Column]) -> bool:
        """Readings of one time differ a little, and none is 0."""
        rows = [[each for each in row if each is not None] for row in zip(*map(self.values, columns), strict=True)]
        spans = [max(row) / min(row) if min(row) else math.inf for row in rows if row]
        return bool(spans) and max(spans) < math.inf and median(spans) <= 1.6
