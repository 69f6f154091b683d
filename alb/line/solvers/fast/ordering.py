"""A line's operators and setup times as the beam search takes them, where the order of work matters."""

from typing import NamedTuple

from alb.core.exact import Ints
from alb.kernels.jit import inline

FORWARD, BACKWARD, CLOSING, OPENING = range(4)
"""The tables of setups. CLOSING[last, first] is the least that is still lost if more tasks may follow the last.
OPENING is the same if more may come before the first."""


class Ordering(NamedTuple):
    times: Ints  # [task, model]. They hold the part of the setups that the task has in any order
    crews: Ints  # [worker]: the first of a station's operators, and one past the last
    sides: Ints  # [task]: the operator who must do it, or EITHER
    alike: bool  # there is one model, and any operator may do any task
    has_setups: bool
    kinds: Ints  # [task]
    setups: Ints  # [table, kind before, kind after]
    least_lost: Ints  # [task]: no station that has it loses less to setups
    overhead: int  # the least of those
    removable: Ints  # [task]: 1 if taking it out never lengthens a station

    @property
    def operators(self) -> int:
        """The most that a station has. Kernels cannot call this."""
        return int(self.crews.max())


@inline
def setup(ordering: Ordering, table: int, before: int, after: int) -> int:
    return int(ordering.setups[table, ordering.kinds[before], ordering.kinds[after]])
