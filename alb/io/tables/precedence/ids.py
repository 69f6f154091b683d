"""The ids of the tasks, and cells that list them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from itertools import islice, pairwise

from alb.core.errors import listing
from alb.core.exact import task_id
from alb.io.tables.grid import Broken, Saved, quoted
from alb.io.tables.precedence.survey import Survey
from alb.io.tables.words import AND, NOT_NONE, is_none

SURVEYED = 300  # cells of a column

_MARKS = [re.compile(each) for each in (r"[;\n；]", r"[,，、،]", r"[|/&+・]|および|及び|以及|[和及与與跟と]|[와과]\s")]
LIST_MARK = re.compile("|".join(mark.pattern for mark in _MARKS))
ARROW = re.compile(r"\s*(?:-{1,2}>|=>|[→⇒➔>]|<(?!-))\s*")
_PAIR_MARK = re.compile(r"\s*[,;，]\s*|\s*[-–]\s*|\s+")
_SCIENTIFIC = re.compile(r"[0-9](\.[0-9]{1,15})?[eE]\+[0-9]{1,2}")
_DECIMAL = re.compile(r"([0-9]{1,9})[.,]([0-9]{1,9})")


def as_id(cell: str) -> str:
    """A whole number is itself, whether it was saved as 7.0, 7,0 or 7.00E+00."""
    if _SCIENTIFIC.fullmatch(cell) and (number := Fraction(cell)).denominator == 1:
        return str(number)
    whole = re.fullmatch(r"([0-9]+),0{1,2}", cell) if "," in cell else None
    return whole[1] if whole else task_id(" ".join(cell.split()))


def look(task: str) -> str:
    """The form of an id. Ids that are words have none."""
    if len(task) <= 2 and task.isalpha() and task.lower() != task.upper():
        return f"{len(task)} {'small ' * task.islower()}{'foreign ' * (not task.isascii())}letters"
    stem = re.match(r"\D*(?=\d)", task) if len(task) <= 20 and task.count(" ") <= 1 else None
    if not stem or (" " in task and " " not in stem[0]):
        return ""
    return "number" if len(stem[0]) <= 4 and " " not in task else stem[0].casefold()


def _loose(text: str) -> str:
    """Spellings that differ only in case, or in the zeros that a spreadsheet drops from the front."""
    return text.lstrip("0") if text.isdecimal() else text.casefold()


@dataclass
class Ids:
    """The tasks that a list may name, each with its place in the table."""

    place: dict[str, int]
    loose: dict[str, str | None]
    none: frozenset[str] = frozenset()  # further words for "no task"
    joining: frozenset[str] = frozenset()  # and for "and"
    readings: list[str] = field(default_factory=list)  # numbers that were taken for lists, for the notes
    _places: dict[str, list[int | None]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, ids: Iterable[str], words: Mapping[str, Sequence[str]] = {}) -> "Ids":
        place: dict[str, int] = {}
        loose: dict[str, str | None] = {}
        for number, task in enumerate(ids):
            if task and place.setdefault(task, number) == number:
                loose[_loose(task)] = None if _loose(task) in loose else task
        none, joining = (frozenset(map(str.casefold, words.get(kind, ()))) for kind in ("none", "and"))
        return cls(place, loose, none, joining)

    @cached_property
    def look(self) -> str:
        """The form that most ids have."""
        looks = Counter(map(look, islice(self.place, 1000)))
        return next((form for form, count in looks.most_common(1) if 2 * count > looks.total()), "")

    @cached_property
    def common(self) -> bool:
        """Numbers and single letters turn up in a column for many reasons. OP10 and 'Fit cover' do not."""
        sample = list(islice(self.place, 1000))
        return 2 * sum(len(task) == 1 or task.replace(".", "").isdecimal() for task in sample) > len(sample)

    @cached_property
    def counting(self) -> int:
        """1 if the ids count up from row to row, as 1, 2, 3 or A, B, C do; -1 if they count down; and else 0."""
        keys = [([*map(int, re.findall(r"[0-9]{1,9}", task))], task) for task in self.place if look(task) == self.look]
        rising = sum(first < then for first, then in pairwise(keys)) / max(len(keys) - 1, 1)
        return (rising > 0.6) - (rising < 0.4) if self.look else 0

    def is_none(self, text: str) -> bool:
        return is_none(task_id(text)) or text.casefold() in self.none

    def is_strange(self, cell: str) -> bool:
        """Whether the cell holds something, and no task."""
        return set(self.places(cell)) == {None} and not self.pairs(cell)

    def is_named_in(self, cell: str) -> bool:
        """Whether the cell holds some task, in a list or in an arc."""
        return bool(set(self.places(cell)) - {None} or self.arcs(cell))

    def are_named_in(self, cells: Sequence[str]) -> bool:
        return self.survey(list(enumerate(cells[:SURVEYED]))).mostly_known

    def resembles(self, word: str) -> bool:
        """Whether a word could be a mistyped or missing id."""
        if self.look:
            return self.look in (look(word), look(word.swapcase())) and word != "-1"
        return bool(get_close_matches(word[:100], list(islice(self.place, 2000)), 1, 0.8))

    def learning(self, cells: Sequence[str], ends: Sequence[int]) -> "Ids":
        """Some task comes first. So the one word that stands for its predecessors means none, in any language.

        `ends` is where that task is likely to be: 0 for predecessors, -1 for successors.
        """
        has_none = any(not self.places(cell) for cell in cells)
        if not cells or (has_none and not any(self.is_strange(cells[end]) for end in ends)):
            return self
        words = {cell.casefold(): cell for cell in set(cells) if self.is_strange(cell)}
        word = next(iter(words.values())) if len(words) == 1 else None
        if not word or isinstance(word, Broken) or self.resembles(word):
            return self
        return self if NOT_NONE.fullmatch(word) and word not in "*×ー" else replace(self, none=self.none | words.keys())

    def find(self, text: str) -> str | None:
        task = text if text in self.place else as_id(text) if "+" in text else task_id(text)
        return task if task in self.place else None if self.is_none(task) else self.loose.get(_loose(task))

    def tokens(self, cell: str, level: int = 0) -> Iterator[str]:
        """Split no further than needed, since an id may hold a space or a comma itself."""
        cell = cell.strip()
        if not (self.find(cell) or level):
            cell = re.sub(r"""['"]""", "", cell[1:-1]) if cell[:1] + cell[-1:] in ("[]", "()", "{}") else cell
        if self.find(cell):
            yield cell
        elif self.is_none(cell):
            return
        elif level < len(_MARKS) + 2:
            splits: list[Callable[[str], Iterable[str]]] = [
                *(mark.split for mark in _MARKS),
                self._clauses,
                self._words,
            ]
            for piece in splits[level](cell):
                yield from self.tokens(piece, level + 1)
        else:
            ends = re.split("[-–]", cell)
            yield from ends if len(ends) == 2 and self._are_neighbours(*ends) else [cell]

    def _words(self, cell: str) -> Iterator[str]:
        """In "Op 20 Op 30", a word that is no task makes one together with the next."""
        words = cell.split()[::-1]
        while words:
            word = words.pop()
            if words and not self.find(word) and self.find(f"{word} {words[-1]}"):
                word += f" {words.pop()}"
            yield word

    def _clauses(self, cell: str) -> Iterator[str]:
        words, start = cell.split(), 0
        for place in range(len(words) - 1):
            if self._joins(words[place - 1] if place else "", words[place], words[place + 1]):
                yield " ".join(words[start:place])
                start = place + 1
        yield " ".join(words[start:])

    def _joins(self, before: str, word: str, after: str) -> bool:
        """Whether the word means "and". In "C e D" it does, though there is a task E."""
        if word.casefold() in self.joining:
            return True
        if word in self.place or not (word.casefold() in AND or (word == "a" and self._are_neighbours(before, after))):
            return False
        if self.find(word):
            return before in self.place and after in self.place
        return not (word.isupper() and look(word) == self.look)

    def _are_neighbours(self, first: str, second: str) -> bool:
        """Then a range and a list of two are the same."""
        return first in self.place and self.place.get(second) == self.place[first] + 1

    def arcs(self, cell: str) -> list[tuple[str, str]]:
        """The arcs in a cell such as `1,2`, `(1,2) (2,3)`, `1-2; 2-3` or `A -> B -> C`. Empty if a part is no arc."""
        if self.find(cell) or len(cell) > 200_000:
            return []
        for mark in (r"(?!)", r"[;\n]|(?<=[)\]])[\s,]*(?=[(\[])", r",", r"\s+"):
            parts = [self._chain(piece.strip("()[]{};, ")) for piece in re.split(mark, cell) if piece.strip()]
            if parts and all(parts):
                return [arc for part in parts for arc in part]
        return []

    def _chain(self, text: str) -> list[tuple[str, str]]:
        if len(steps := ARROW.split(text)) > 1:
            groups = [[self.find(token) for token in self.tokens(step.strip("\"'"))] for step in steps]
            arcs = [(first, then) for tails, heads in pairwise(groups) for first in tails for then in heads]
            known = [(first, then) for first, then in arcs if first and then]
            return known if all(groups) and len(known) == len(arcs) else []
        for mark in islice(_PAIR_MARK.finditer(text), 20):
            first, then = (self.find(end.strip("\"'")) for end in (text[: mark.start()], text[mark.end() :]))
            if first and then:
                return [(first, then)]
        return []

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
            advice = "; list each task, as in 4; 5; 6" * ranged
            raise ValueError(f"there is no task {listing(map(quoted, unknown), 5)}{advice}")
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

    def places(self, cell: str) -> list[int | None]:
        """Of each task that a cell names, with None for a word that is no task. For evidence only."""
        if cell not in self._places:
            pairs = [] if self.find(cell) or "." not in cell else self.pairs(cell)
            tasks = map(self.find, pairs[0][:1] if pairs else self.tokens(cell[:2000]))
            self._places[cell] = [None if task is None else self.place[task] for task in tasks]
        return self._places[cell]

    def survey(self, cells: Sequence[tuple[int, str]]) -> Survey:
        """How well cells, each with its own task's place, would do as lists of these tasks."""
        sample = list(islice(((own, cell) for own, cell in cells if cell), SURVEYED))
        ids = self.learning([cell for _, cell in cells[:SURVEYED]], (0, -1))
        survey = Survey(tasks=min(len(self.place), SURVEYED), empty=int(any(not cell for _, cell in cells)))
        for own, cell in sample:
            survey.add(own, ids.places(cell), cell)
        return survey
