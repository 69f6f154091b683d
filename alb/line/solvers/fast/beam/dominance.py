"""Dominance between the states of one layer: a state is dropped if another has done all that it has, for no more.

Whatever finishes the dropped state then finishes the other too, provided that taking a task out of a station never
breaks a rule. That is the condition for maximal loads.
"""

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Ints
from alb.kernels.bit_sets import bit, has, lowest, pack, words_for
from alb.kernels.jit import bare_kernel, inline

_AT_ONCE = 4  # members that are tested together, in a loop that the processor can vectorise
_MOST_RIVALS = 1 << 14  # a state is held against the first so many of its crew, which are the likeliest to dominate
_STRETCH = 16  # words of the index


def undominated(sets: Ints, spent: Ints, tasks: int, fixed: NDArray[np.bool_], halt: Ints) -> Ints:
    """The rows that stay, in order. A set holds the tasks that are left, and after them the named workers.

    Only states that have the same `fixed` members, called their crew, are compared.
    """
    count = len(sets)
    left, sizes = np.zeros(tasks, np.int64), np.zeros(count, np.int64)
    mask = pack(fixed)
    crews = np.ascontiguousarray((sets & mask)[:, mask != 0])
    _count(sets, left, sizes)
    # A member that few states have done rules out the most dominators, and one that all have done rules out none.
    members = np.argsort(-left, kind="stable")
    members = members[(left[members] > 0) & (left[members] < count) & ~fixed[members]]
    order = np.lexsort((sizes, spent, *crews.T))
    index = np.zeros((len(members) + 1, words_for(count) + _STRETCH), np.int64)
    kept = _sift(sets, crews, order, members, index, np.zeros(len(members) + _AT_ONCE, np.int64), halt)
    return np.sort(order[:kept])


@bare_kernel
def _count(sets: Ints, left: Ints, sizes: Ints) -> None:
    for row in range(len(sets)):
        for word in range(sets.shape[1]):
            rest = sets[row, word]
            while rest:
                member = 64 * word + lowest(rest)
                rest &= rest - 1
                if member < len(left):
                    left[member] += 1
                    sizes[row] += 1


@bare_kernel
def _sift(sets: Ints, crews: Ints, order: Ints, members: Ints, index: Ints, done: Ints, halt: Ints) -> int:
    """Move the rows that stay to the start of `order`, and count them.

    `index[member]` is the set of the states kept so far that have done the member. Its last row holds all that have
    the present crew.
    """
    kept, first, everyone = 0, 0, len(members)
    for row in order:
        for word in range(crews.shape[1] if kept else 0):
            if crews[row, word] != crews[order[kept - 1], word]:
                first = kept
                index[everyone, first >> 6] = 0
        size = 0
        for place in range(everyone):
            done[size] = place
            size += not has(sets[row], members[place])
        for extra in range(_AT_ONCE):
            done[size + extra] = everyone
        if halt[0] or not _is_covered(index, done, size + 1, first >> 6, min(kept + 63, first + _MOST_RIVALS) >> 6):
            for place in range(size + 1):
                index[done[place], kept >> 6] |= bit(kept)
            order[kept] = row
            kept += 1
    return kept


@inline
def _is_covered(index: Ints, done: Ints, size: int, first: int, end: int) -> bool:
    a, b, c, d = index[done[0]], index[done[1]], index[done[2]], index[done[3]]
    for start in range(first, end, _STRETCH):
        anyone = 0
        for offset in range(_STRETCH):
            at = np.uint64(start + offset)  # a signed index would be tested for wrapping round
            anyone |= a[at] & b[at] & c[at] & d[at]
        for word in range(start, min(end, start + _STRETCH) if anyone else start):
            rest, place = a[word] & b[word] & c[word] & d[word], _AT_ONCE
            while rest and place < size:
                rest &= index[done[place], word]
                place += 1
            if rest:
                return True
    return False
