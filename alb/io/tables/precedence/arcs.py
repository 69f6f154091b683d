"""Precedence as it is written outside the task table: pairs of tasks, whose direction may still be open."""

from dataclasses import dataclass, field

from alb.io.tables.headers import SIDES, meaning_of
from alb.io.tables.precedence.ids import Ids
from alb.io.tables.precedence.survey import Link, is_acyclic
from alb.io.tables.remarks import Remarks
from alb.io.tables.words import folded, word_set

_EARLIER = word_set("from before source tail first i von u de desde earlier")
_LATER = word_set("to after target head then j nach v hasta para later next")


@dataclass
class Arcs:
    first: str  # words for the two ends, as they are written
    second: str
    direction: int  # 1 if the words say that the first end comes first, -1 if second, 0 if they do not say
    headed: bool  # without a header, a pair is in working order by custom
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

    @property
    def evident_direction(self) -> int:
        """Tables list their tasks in working order, so arcs that all lead one way through the table lead down it."""
        down, up = any(a < b for a, b in self.pairs), any(a > b for a, b in self.pairs)
        if self.direction or not up:
            return self.direction or 1
        return -(not down) if self.headed else int(down)


def side_of(title: str) -> int:
    """-1 if a header speaks of the earlier task, 1 if of the later, and else 0."""
    role, words = meaning_of(title).role, set(folded(title))
    if role in SIDES:
        return 1 if role == "successors" else -1
    return bool(words & _LATER) - bool(words & _EARLIER) if len(words) < 3 and role in ("", "link", "task") else 0
