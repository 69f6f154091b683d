"""The ways in which one pass of the beam differs from the next. No one guide suits every line, so they take turns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, cycle

from alb.core.rule import Shortcut
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.beam import NARROWER
from alb.line.solvers.fast.beam.graph import BACK, BOTH, FRONT

_GROWTH, _NAMED_GROWTH = 1.45, 1.7

_EFFORT = 400
# On a very long line only narrow passes finish in time, so each has to look harder for full stations.
_LONG, _DEPTH_ON_LONG_LINES = 2000, 4
_DEPTH_IN_ORDER = 9
_QUIET_PASSES = 10


@dataclass(frozen=True)
class Configuration:
    side: int = FRONT
    width: int = 1
    effort: int = _EFFORT  # steps of enumeration that a station may take, for each unit of width and each worker
    long_first: float = 0.0  # how much idle time it is worth to place long tasks early...
    early_first: float = 0.0  # ...and tasks that hold back much work
    peak: float = 0.0  # the weight of the tightest bound in the score
    packing: float = 0.5  # the share of the LP's weights in the guide, where they are known
    usual: float = 0.5  # named workers: the share of their mean effort, against the least, without an LP
    damping: float = 0.05  # named workers: added to each effort in that mean, so that no one worker rules it
    noise: float = 0.0
    per_move: float = 0.0  # where moves count, the idle time that is as bad as one, in stations
    haste: float = 0.05  # where the order matters; see `Guide`
    crowding: float = 0.0  # where operators count, the share of a further one that is worth having for a shorter line

    def mirrored(self) -> "Configuration":
        return replace(self, side={FRONT: BACK, BACK: FRONT}.get(self.side, self.side))


FOR_PROOFS = Configuration(long_first=0.01, early_first=0.03)
"""A proof ranks no states, but it enumerates loads faster if it decides on the long tasks first."""

_GUIDES = (
    Configuration(long_first=0.01, early_first=0.03, peak=0.3),
    Configuration(long_first=0.1, early_first=0.1, packing=0.8),
    Configuration(long_first=0.003, early_first=0.01, packing=0.2),
    Configuration(long_first=0.03, early_first=0.1, peak=0.3),
    Configuration(long_first=0.2, early_first=0.03, packing=0.6),
)
# With wages and no fixed length, any idle time is money, so some passes lean on little else and enumerate deeper.
_WAGE_GUIDES = (
    *_GUIDES,
    Configuration(long_first=0.003, early_first=0.01, effort=15 * _EFFORT),
    Configuration(long_first=0.001, early_first=0.001),
)
# A setup costs as much as idle time, so few guides should pay any for a more urgent task.
_SETUP_GUIDES = (
    Configuration(long_first=0.01, early_first=0.05, peak=0.3, haste=0.01),
    Configuration(long_first=0.003, early_first=0.005, packing=0.2, haste=0.004),
    Configuration(long_first=0.1, early_first=0.3, packing=0.8, haste=0.04),
    Configuration(long_first=0.01, early_first=0.02, peak=0.3, haste=0.01),
    Configuration(long_first=0.03, early_first=0.1, packing=0.6, haste=0.006),
)
_CREW_GUIDES = (
    Configuration(long_first=0.01, early_first=0.05, peak=0.3, haste=0.05, crowding=0.05),
    Configuration(long_first=0.1, early_first=0.3, haste=0.1, crowding=0.2),
    Configuration(long_first=0.003, early_first=0.01, haste=0.02),
    Configuration(long_first=0.03, early_first=0.15, peak=0.3, haste=0.2, crowding=0.1),
    Configuration(long_first=0.1, early_first=0.03, haste=0.03, crowding=0.02),
)
_NAMED_GUIDES = (
    Configuration(early_first=1.5, usual=0.5, damping=0.05, packing=0.3),
    Configuration(early_first=0.7, usual=0.25, damping=0.05, packing=0.5),
    Configuration(early_first=2.0, usual=0.7, damping=0.15, packing=0.4),
    Configuration(early_first=0.5, usual=0.5, damping=0.08, packing=0.3),
    Configuration(early_first=1.2, usual=0.3, damping=0.03, packing=0.7),
)


def configurations(arrays: Arrays, start: int) -> Iterator[Configuration]:
    """Ever wider passes, without end. `start` is the end of the line that deserves most of the effort."""
    other = BACK if start == FRONT else FRONT
    if not arrays.allows(Shortcut.REVERSAL):
        sides = [(BOTH if arrays.u_shaped else FRONT, 1.0)]
    elif arrays.u_shaped:  # a straight plan is a U plan too, and often easier to find
        sides = [(BOTH, 1.0), (start, 1.0), (BOTH, 1.0), (other, 0.5)]
    elif arrays.ordering:  # a task's tail holds only while one end of the line stays empty
        sides = [(start, 1.0), (other, 0.7), (start, 1.0)]
    elif arrays.named:  # width counts for more than variety there
        sides = [(start, 1.0)] * 3 + [(other, 0.2)]
    else:
        sides = [(start, 1.0), (other, 0.5), (start, 1.0), (NARROWER, 0.7)]
    wages = arrays.workers > 1 and arrays.stations is None
    bases = cycle(_NAMED_GUIDES if arrays.named else _WAGE_GUIDES if wages else _GUIDES)
    if arrays.ordering:
        bases = cycle(_SETUP_GUIDES if arrays.ordering.has_setups else _CREW_GUIDES)
    growth = _NAMED_GROWTH if arrays.named else _GROWTH
    depth = _DEPTH_ON_LONG_LINES if arrays.tasks > _LONG else 1
    depth *= _DEPTH_IN_ORDER if arrays.ordering else 1
    for attempt, base, (side, share) in zip(count(), bases, cycle(sides)):
        width = max(1, int(share * _EFFORT / base.effort * growth ** min(attempt + 1, 60)))
        # Noise keeps passes different once memory stops them from widening.
        yield replace(
            base, side=side, width=width, effort=base.effort * depth, noise=0.0 if attempt < _QUIET_PASSES else 0.05
        )
