"""Cells that list tasks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from alb.core.errors import listing
from alb.core.exact import task_id
from alb.io.tables.grid import Broken, Saved, quoted

_NONE = frozenset(
    ["", "0", "/", ".", "none", "nil", "null", "nan", "n/a", "na", "n.a.", "no", "ø", "∅", "keine", "aucun", "aucune"]
)
_SEPARATORS = [re.compile(pattern) for pattern in (r"[;\n；]", r"[,，、]", r"[|/&+]|\s(?:and|und|et)\s", r"\s+")]
_SCIENTIFIC = re.compile(r"[0-9](\.[0-9]{1,15})?[eE]\+[0-9]{1,2}")
_DECIMAL = re.compile(r"([0-9]{1,9})[.,]([0-9]{1,9})")


def is_none(cell: str) -> bool:
    return cell.lower().strip("-–—−_()[] ") in _NONE


def as_id(cell: str) -> str:
    """A whole number is itself, whether it was saved as 7.0, 7,0 or 7.00E+00."""
    if _SCIENTIFIC.fullmatch(cell) and (number := Fraction(cell)).denominator == 1:
        return str(number)
    whole = re.fullmatch(r"([0-9]+),0{1,2}", cell) if "," in cell else None
    return whole[1] if whole else task_id(" ".join(cell.split()))


def _loose(text: str) -> str:
    """Spellings that differ only in case, or in the zeros that a spreadsheet drops from the front."""
    return text.lstrip("0") if text.isdecimal() else text.casefold()


@dataclass
class Ids:
    """The tasks that a list may name, each with its place in the table."""

    place: dict[str, int]
    loose: dict[str, str | None]
    readings: list[str] = field(default_factory=list)  # numbers that were taken for lists, for the notes

    @classmethod
    def of(cls, ids: Iterable[str]) -> "Ids":
        place: dict[str, int] = {}
        loose: dict[str, str | None] = {}
        for number, task in enumerate(ids):
            if task and place.setdefault(task, number) == number:
                loose[_loose(task)] = None if _loose(task) in loose else task
        return cls(place, loose)

    def find(self, text: str) -> str | None:
        task = text if text in self.place else as_id(text) if "+" in text else task_id(text)
        return task if task in self.place else None if is_none(task) else self.loose.get(_loose(task))

    def tokens(self, cell: str, level: int = 0) -> Iterator[str]:
        """Split no further than needed, since an id may hold a space or a comma itself."""
        cell = cell.strip()
        if not (self.find(cell) or level):
            cell = re.sub(r"""['"]""", "", cell[1:-1]) if cell[:1] + cell[-1:] in ("[]", "()", "{}") else cell
        if self.find(cell):
            yield cell
        elif not is_none(task_id(cell)):
            if level == len(_SEPARATORS):
                yield cell
            else:
                for piece in _SEPARATORS[level].split(cell):
                    yield from self.tokens(piece, level + 1)

    def pairs(self, cell: str) -> list[tuple[str, str]]:
        """The lists that a spreadsheet would have turned into this decimal: 4.1 may have been 4,1 or 4,10."""
        match = _DECIMAL.fullmatch(cell)
        if not match or not (first := self.find(match[1])):
            return []
        seconds = dict.fromkeys(self.find(match[2] + "0" * zeros) for zeros in range(5))
        return [(first, second) for second in seconds if second and second != first]

    def resolve(self, cell: str, own: int, side: int = 0) -> list[str]:
        """The tasks that a cell lists. ValueError says what is wrong.

        `side` is -1 if every other link leads up the table, and 1 if down; then a reading that does not is out.
        """
        if isinstance(cell, Broken):
            raise ValueError(cell.complaint)
        if cell in self.place and cell.isalnum():
            return [cell]
        whole, pairs = self.find(cell), self.pairs(cell)
        if whole and pairs and (isinstance(cell, Saved) or "," in cell) and task_id(cell) == cell:
            raise ValueError(
                f"{cell} may be that one task, or the tasks {' and '.join(pairs[0])}. "
                f"Write '{cell};' for the one, or '{'; '.join(pairs[0])}' for the two"
            )
        if pairs and not whole and "." in cell:
            return self._from_decimal(cell, pairs, own, side)
        tokens = list(self.tokens(cell))
        if unknown := [token for token in tokens if not self.find(token)]:
            ranged = any(re.fullmatch(r"\w+(-|–|\.\.)\w+|to", token) for token in unknown)
            raise ValueError(
                f"there is no task {listing(map(quoted, unknown), 5)}"
                + ("; list each task, as in 4; 5; 6" if ranged else "")
            )
        return list(dict.fromkeys(task for token in tokens if (task := self.find(token))))

    def _from_decimal(self, cell: str, pairs: list[tuple[str, str]], own: int, side: int) -> list[str]:
        others = [pair for pair in pairs if self.place[pair[1]] != own]
        fitting = [pair for pair in others if (self.place[pair[1]] - own) * side > 0] or others or pairs
        if len(fitting) > 1:
            raise ValueError(
                f"the number {cell} may have been typed as {' or '.join(map(','.join, fitting))}. "
                f"Type it with a semicolon, as in '{'; '.join(fitting[-1])}'"
            )
        self.readings.append(f"{cell} as {' and '.join(fitting[0])}")
        return list(fitting[0])

    def survey(self, cells: Iterable[tuple[int, str]]) -> "Survey":
        """How well cells, each with its own place, would do as lists of these tasks."""
        survey = Survey()
        for own, cell in cells:
            pairs = [] if self.find(cell) or "." not in cell else self.pairs(cell)
            tokens = list(pairs[0][:1] if pairs else self.tokens(cell[:2000]))
            survey.empty += not tokens
            for token in tokens:
                if (task := self.find(token)) is None:
                    survey.unknown += 1
                elif self.place[task] < own:
                    survey.up += 1
                elif self.place[task] > own:
                    survey.down += 1
                else:
                    survey.own += 1
        return survey


@dataclass
class Survey:
    up: int = 0
    down: int = 0
    own: int = 0
    unknown: int = 0
    empty: int = 0

    @property
    def mostly_known(self) -> bool:
        return self.up + self.down + self.own > self.unknown

    @property
    def could_be_links(self) -> bool:
        """Some task has to come first, so some cell is empty."""
        return self.empty > 0 and self.up + self.down > self.unknown + self.own

    @property
    def leads_up(self) -> bool:
        return self.empty > 0 and self.up > 0 and not (self.down or self.own or self.unknown)

    @property
    def side(self) -> int:
        return (self.down > 0) - (self.up > 0)
