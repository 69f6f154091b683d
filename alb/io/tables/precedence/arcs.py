"""Precedence as it is written outside the task table: pairs of tasks, whose direction may still be open."""

from dataclasses import dataclass, field
from typing import Literal

from alb.io.tables.headers import SIDES, meaning_of
from alb.io.tables.precedence.ids import Ids
from alb.io.tables.precedence.survey import Link, is_acyclic
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import folded, word_set

_EARLIER = word_set("from before source tail first i von u de desde earlier")
_LATER = word_set("to after target head then j nach v hasta para later next into feeds")


@dataclass
class Arcs:
    first: str  # words for the two ends, as they are written
    second: str
    direction: int  # 1 if the words say that the first end comes first, -1 if second, 0 if they do not say
    headers: Literal["none", "tasks", "english", "foreign"]  # a matrix has the tasks
    pairs: list[Link] = field(default_factory=list)
    remarks: Remarks = field(default_factory=Remarks)
    weighted: bool = False  # numbers stand beside them, as in a table of setup times

    def coverage(self, tasks: int) -> float:
        return len({end for pair in self.pairs for end in pair}) / tasks

    def is_plausible(self, ids: Ids) -> bool:
        """Small numbers pair up by chance, but seldom without a fault, a repeat or a cycle."""
        slips = 0 if ids.common else len(self.pairs) // 3
        repeats = len(self.pairs) - len(set(self.pairs))
        return bool(self.pairs) and len(self.remarks.faults) + repeats <= slips and is_acyclic(self.pairs)

    def evident_direction(self, ids: Ids) -> int:
        """What the headers say; else the custom that the first end comes first, if the tasks' order agrees; else 0."""
        if self.direction or not self.pairs:
            return self.direction or 1
        agreeing = [(first < then) == (ids.counting >= 0) for first, then in self.pairs]
        if self.headers == "none":
            return int(any(agreeing))
        # In a bill of materials the product comes first, and no part goes into two others.
        joining = len({then for _, then in self.pairs}) < len(self.pairs)
        usual = self.headers == "tasks" or (self.headers == "foreign" and joining)
        return int(usual and all(agreeing) and ids.counting != 0)


def side_of(title: str) -> int:
    """-1 if a header speaks of the earlier task, 1 if of the later, and else 0."""
    role, words = meaning_of(title).role, set(folded(title))
    if role in SIDES:
        return 1 if role == "successors" else -1
    return bool(words & _LATER) - bool(words & _EARLIER) if len(words) < 3 and role in ("", "link", "task") else 0
