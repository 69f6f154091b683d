"""How people name stations: by their positions from 1, or by the labels of a line that is built."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

from alb.core.errors import listing
from alb.core.exact import task_id

MOST_STATIONS = 20_000

_SIDE = r"(?P<side>[lr]h?|left|right)"
_SIDED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<place>.*?[0-9])[\s_./-]*\(?{_SIDE}\)?",
        rf"(?P<place>.*?\w)[\s_./-]+\(?{_SIDE}\)?",
        rf"{_SIDE}[\s_./-]*(?P<place>[0-9]+)",
        rf"{_SIDE}[\s_./-]+(?P<place>.*[0-9].*)",
    )
]
_DASH = re.compile(r"\s*(?:[-–—−]|\.\.|\bto\b)\s*")
_LONGEST_LABEL = 200


def key_of(label: str) -> str:
    """It is equal for labels that differ only in letter case, leading zeros, or the gap before a number."""
    joined = re.sub(r"(?<=[^\W\d_])[ _-](?=[0-9])", "", " ".join(task_id(label).casefold().split()))
    return re.sub(r"(?<![0-9])(?<![0-9]\.)0+(?=[0-9])", "", joined)


def new_labels(beside: Iterable[str]) -> Iterator[str]:
    """For stations that open: new 1, new 2 and so on, without any that the line has already."""
    taken = set(map(key_of, beside))
    return (label for number in count(1) if key_of(label := f"new {number}") not in taken)


def without_side(label: str) -> tuple[str, str]:
    """040L is the place 040 and the operator L. Any other label has no side."""
    for pattern in _SIDED if len(label) < _LONGEST_LABEL else ():
        if match := pattern.fullmatch(label):
            return match["place"], match["side"][0].upper()
    return label, ""


class Stretch(NamedTuple):
    """Stations that follow each other, counted from 0."""

    first: int
    last: int | None  # None is the end of the line, wherever that comes to be
    side: str = ""


@dataclass(frozen=True)
class Places:
    labels: Sequence[str] = ()  # in line order. Without any, stations go by their positions
    two_sided: bool = False

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {key_of(label): number for number, label in enumerate(self.labels)}

    def find(self, text: str) -> int | None:
        """The station that the text names, counted from 0."""
        if self.labels:
            return self._numbers.get(key_of(text))
        digits = task_id(text)
        return int(digits) - 1 if re.fullmatch("[0-9]{1,9}", digits) and 1 <= int(digits) <= MOST_STATIONS else None

    def post(self, text: str) -> Stretch | None:
        """One station, with the side if the text names one."""
        readings = [(text, ""), without_side(text)] if self.two_sided and self.labels else [(text, "")]
        found = ((self.find(place), side) for place, side in readings)
        return next((Stretch(number, number, side) for number, side in found if number is not None), None)

    def stretches(self, cell: str) -> tuple[Stretch, ...]:
        """Those of a list such as `1-3 5 8+`. There are none if any part of it cannot be read."""
        found: list[Stretch | None] = []
        for piece in filter(None, map(str.strip, re.split("[,;\n]", cell.strip("[](){} ")))):
            whole = self._stretch(piece)  # a label may hold spaces
            found += [whole] if whole else map(self._stretch, _DASH.sub("-", " ".join(piece.split())).split())
        return () if None in found else tuple(filter(None, found))

    def _stretch(self, text: str) -> Stretch | None:
        if len(text) > _LONGEST_LABEL:
            return None
        if one := self.post(text):
            return one
        if text.endswith("+") and (one := self.post(text[:-1])):
            return one._replace(last=None)
        for dash in _DASH.finditer(text):  # a label may hold dashes too
            start, end = self.post(text[: dash.start()]), self.post(text[dash.end() :])
            if start and end and start.first <= end.first and start.side == end.side:
                return start._replace(last=end.first)
        return None

    def name(self, station: int, side: str = "") -> str:
        """For a sentence. `with_labels` would take "station 20" for the twentieth, so a place has only its label."""
        return f"{self.labels[station]}{side}" if self.labels else f"station {station + 1}"

    @property
    def wording(self) -> str:
        return f"the places {listing(self.labels, 30)}" if self.labels else f"the stations from 1 to {MOST_STATIONS}"
