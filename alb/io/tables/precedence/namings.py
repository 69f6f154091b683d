"""What lists and arcs call the tasks: their ids, another column such as their names, or their positions."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from alb.io.doubts import DoubtError, Reading
from alb.io.tables.frame import Column, Frame
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import SURVEYED, Ids, as_id

_FIRST = {"1": "from 1", "0": "from 0", "rows": "as the sheet numbers its rows"}


@dataclass(frozen=True)
class Naming:
    ids: Ids
    words: str = ""  # for the notes, unless it is by the tasks' own ids
    by_position: bool = False


@dataclass(frozen=True)
class Namings:
    frame: Frame
    task: Column | None
    rows: Sequence[int]  # the frame's row of each task
    options: Options
    others: Sequence[Column] = ()

    def by_column(self, column: Column) -> Ids:
        return Ids.of((as_id(column.cells[row]) for row in self.rows), self.options.words)

    def by_position(self, first: str) -> Ids:
        numbers = map(self.frame.line, self.rows) if first == "rows" else range(int(first), len(self.rows) + int(first))
        return Ids.of(map(str, numbers), self.options.words)

    @cached_property
    def own(self) -> Ids:
        return self.by_column(self.task) if self.task else self.by_position("1")

    @cached_property
    def _all(self) -> list[Naming]:
        if self.options.positions:
            return [self._positional(self.options.positions)]
        found = [Naming(self.own)] if self.task else []
        for column in [each for each in self.others if not each.numeric or each.meaning.role == "task"][:5]:
            if len((ids := self.by_column(column)).place) == len(self.rows):
                found.append(Naming(ids, f"by {column.label}"))
        return [*found, self._positional("1")]

    def likeliest(self, cells: Iterable[str]) -> Naming:
        """The naming under which most of these cells mean something. Positions count from 1 until `settled`."""
        sample = list(islice(dict.fromkeys(cell[:2000] for cell in cells if cell), SURVEYED))

        def merit(naming: Naming) -> int:
            return sum(map(naming.ids.is_named_in, sample))

        enough = min(1 if self.own.look == "number" else 2, len(sample))
        if self.task and not self.options.positions and merit(Naming(self.own)) >= enough:
            return Naming(self.own)
        return max(self._all, key=merit)

    def settled(self, cells: Sequence[str], what: str, as_lists: bool) -> Naming:
        """The same, but positions must show where they start. `as_lists` says that there is a cell for each task."""
        naming = self.likeliest(cells)
        if not naming.by_position or self.options.positions:
            return naming
        numbers = [list(map(int, re.findall(r"(?<![-\w])[0-9]{1,7}|(?<=[0-9]-)[0-9]{1,7}", cell))) for cell in cells]
        used = {number for each in numbers for number in each}
        if not as_lists:
            firsts = ["0" if 0 in used and len(self.rows) not in used else "1"]
        elif 0 in used and not all(numbers) and cells[0] != "0":  # so 0 does not stand for none
            firsts = ["0", "1"]
        else:
            by_row = not any(numbers[0]) and min(used - {0}, default=0) >= max(self.frame.line(self.rows[0]), 2)
            firsts = ["rows", "1"] if by_row else ["1"]
        # Beside ids such as OP30, the number 3 may as well be short for an id.
        numbered = [re.sub(r"\D", "", task).lstrip("0") for task in self.own.place] if self.own.look else []
        if len(firsts) == 1 and all(number in ("", str(place)) for place, number in enumerate(numbered, 1)):
            return self._positional(firsts[0])
        readings = [Reading(f"the tasks are counted {_FIRST[first]}", {"positions": first}) for first in firsts]
        raise DoubtError(f"{what} does not use the tasks' ids, and may give their positions.", readings)

    def _positional(self, first: str) -> Naming:
        return Naming(self.by_position(first), f"by position, counted {_FIRST[first]}", True)
