"""How columns of numbers relate to each other, row by row."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import fmean, median

from alb.io.tables.frame import Column, Frame
from alb.io.tables.numbers import roughly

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
            self._values[column] = [roughly(column.cells[row].rstrip("% ")) for row in self.rows]
        return self._values[column]

    def numbers(self, column: Column) -> list[float]:
        return [value for value in self.values(column) if value is not None]

    def total(self, column: Column) -> float:
        return sum(self.numbers(column))

    def _slack(self, column: Column) -> float:
        """Half of the last digit that the column shows."""
        decimals = (len(match[1]) for row in self.rows[:20] if (match := re.search(r"[.,]([0-9]+)", column.cells[row])))
        return 0.51 * 10.0 ** -min(max(decimals, default=0), 9)

    def _mostly(self, outcomes: Iterable[bool]) -> bool:
        allowed, count, misses = len(self.rows) // 6, 0, 0
        for outcome in outcomes:
            count, misses = count + 1, misses + (not outcome)
            if misses > allowed:
                return False
        return count - misses >= max(2, len(self.rows) / 2)

    def _is(
        self, target: Column, parts: Sequence[Column], combine: Callable[[list[float]], float], slack: float
    ) -> bool:
        rows = zip(self.values(target), *map(self.values, parts), strict=True)
        given = ((value, [each for each in others if each is not None]) for value, *others in rows if value is not None)
        return self._mostly(abs(value - combine(found)) <= max(slack, value / 500) for value, found in given if found)

    def is_sum(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, sum, self._slack(target))

    def is_mean(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, fmean, self._slack(target))

    def is_product(self, target: Column, parts: Sequence[Column]) -> bool:
        return self._is(target, parts, math.prod, 0) or (
            self._slack(target) < 0.5 and self._is(target, parts, math.prod, self._slack(target))
        )

    def is_running_total(self, column: Column, of: Column) -> bool:
        """It may start again at each station, count the time before a task, or count down."""
        pairs = [
            (a, b) for a, b in zip(self.values(column), self.values(of), strict=True) if a is not None and b is not None
        ]
        slack = 2 * self._slack(column) if self._slack(column) < 0.5 else 1e-9
        steps = [
            (min(abs(abs(now - before) - own), abs(abs(now - before) - last)) <= slack, now in (0, own))
            for (before, last), (now, own) in pairwise(pairs)
        ]
        rising = sum(adds for adds, _ in steps) >= max(2, len(steps) / 3) or steps == [(True, False)]
        return (
            rising and sum(not any(step) for step in steps) <= len(steps) // 5 and self.total(column) > self.total(of)
        )

    def is_counter(self, column: Column) -> bool:
        numbers = self.numbers(column)
        return len(numbers) > 3 and all(then - before == 1 for before, then in pairwise(numbers))

    def is_code(self, column: Column) -> bool:
        """Drawing and part numbers are long, and all of one length."""
        cells = [column.cells[row] for row in self.rows if column.cells[row]]
        if len(cells) < 3 or not all(cell.isdecimal() and len(cell) == len(cells[0]) for cell in cells):
            return False
        numbers = self.numbers(column)
        return len(cells[0]) > 5 or (len(cells[0]) > 3 and len(set(cells)) > 1 and max(numbers) < 1.2 * min(numbers))

    def is_share(self, column: Column, of: Column) -> bool:
        whole, total = self.total(column), self.total(of)
        if not total or min(abs(whole - 1), abs(whole / 100 - 1)) > 0.03 or abs(whole - total) < 0.03 * total:
            return False
        return self._is(column, [of], lambda found: found[0] * whole / total, 2 * self._slack(column))

    def is_inverse(self, column: Column, rate: Column) -> bool:
        pairs = zip(self.values(column), self.values(rate), strict=True)
        products = [time * each for time, each in pairs if time and each]
        return len(products) > 1 and max(products) < 1.15 * min(products)

    def is_constant(self, column: Column) -> bool:
        return len(set(self.numbers(column))) <= 1

    def is_count(self, column: Column) -> bool:
        numbers = self.numbers(column)
        return (
            bool(numbers) and all(each % 1 == 0 for each in numbers) and 1 <= median(numbers) <= 12 and max(numbers) > 1
        )

    def is_within(self, low: Column, high: Column) -> bool:
        return self._mostly(
            a <= b for a, b in zip(self.values(low), self.values(high), strict=True) if a is not None and b is not None
        )

    def ratio_within(self, column: Column, of: Column, low: float, high: float) -> bool:
        pairs = zip(self.values(column), self.values(of), strict=True)
        return self._mostly(low * b <= a <= high * b for a, b in pairs if a is not None and b)

    def are_close(self, columns: Sequence[Column]) -> bool:
        """Readings of one time differ a little, and none is 0."""
        rows = [
            found
            for row in zip(*map(self.values, columns), strict=True)
            if (found := [x for x in row if x is not None])
        ]
        return bool(rows) and all(min(row) > 0 for row in rows) and median(max(row) / min(row) for row in rows) <= 1.6

    def look_like_models(self, columns: Sequence[Column]) -> bool:
        """Models take about as long over a task, where parts of a time have nothing in common."""
        rows = [
            found for row in zip(*map(self.values, columns), strict=True) if len(found := list(filter(None, row))) > 1
        ]
        alike = bool(rows) and sum(max(row) > 1.35 * min(row) for row in rows) <= len(rows) / 4
        return alike and (len(columns) == 2 or not self.look_like_readings(columns))

    def look_like_readings(self, columns: Sequence[Column]) -> bool:
        """Models skip some tasks and share the times of others. Readings and estimates do neither."""
        rows = [row for row in zip(*map(self.values, columns), strict=True) if any(row)]
        if not all(map(all, rows)) or 4 * sum(len(set(row)) == 1 for row in rows) >= len(rows):
            return False
        return self.are_close(columns) or all(self.is_within(*pair) for pair in pairwise(columns))
