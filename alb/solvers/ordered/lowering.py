"""A line's operators and setup times as the kernels take them."""

from weakref import WeakKeyDictionary

import numpy as np

from alb.core.blocks import Blocks
from alb.core.ordered_line import EITHER, OrderedLine, SetupTicks
from alb.kernels.ordering import Ordering
from alb.kernels.precedence import Precedence
from alb.solvers.ordered.setup_bounds import with_setups

# The search, the encoding and the polish of every plan all ask, and the study of the setups is slow.
_LOWERED: WeakKeyDictionary[OrderedLine, Ordering] = WeakKeyDictionary()


def ordering_of(problem: OrderedLine, blocks: Blocks, crews: list[range]) -> Ordering:
    """Each block is one task."""
    if problem not in _LOWERED:
        _LOWERED[problem] = _lowered(problem, blocks)
    return _LOWERED[problem]._replace(crews=np.array([(crew.start, crew.stop) for crew in crews], np.int64))


def _lowered(problem: OrderedLine, blocks: Blocks) -> Ordering:
    tasks = [members[0] for members in blocks.members]
    times, count = problem.times.array[0, tasks], len(tasks)
    sides = np.array(problem.sides)[tasks] if problem.sides else np.full(count, EITHER)
    plain = Ordering(
        times=times,
        graph=Precedence.of(count, blocks.arcs),
        crews=np.zeros((0, 2), np.int64),
        sides=sides,
        alike=times.shape[1] == 1 and not problem.sides,
        has_setups=False,
        kinds=np.zeros(count, np.int64),
        setups=np.zeros((4, 1, 1), np.int64),
        least_lost=np.zeros(count, np.int64),
        overhead=0,
        removable=np.ones(count, np.int64),
    )
    if (setups := problem.setup_ticks) is None:
        return plain
    return with_setups(plain, SetupTicks(setups.kinds[tasks], setups.forward, setups.backward), blocks)


def crews_of(problem: OrderedLine) -> list[range]:
    """The sets of operators that a station may have. The last is all of them."""
    most = len(problem.operators)
    crews = [range(count) for count in range(1, 1 + min(most, len(problem.line.tasks) if not problem.sides else most))]
    return [range(1, 2), *crews] if problem.sides else crews
