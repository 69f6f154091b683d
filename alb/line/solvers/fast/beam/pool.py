"""The next layer of the beam: distinct states, thinned to the best whenever it fills up."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.private import private

COUNT, LOSSY, STEPS, LOADS = 0, 1, 2, 3
"""Places in `Pool.tally`. LOSSY becomes 1 once anything was left out that a proof would need."""

FINISHED = -1e18
"""The score of a state with no task left."""


class Pool(NamedTuple):
    """The row after the last state is where a newcomer is drafted."""

    sets: Ints  # the tasks that are left, followed by the named workers that are left
    spent: Ints
    scores: Floats  # lower is more promising
    parents: NDArray[np.int32]
    workers: NDArray[np.int32]
    turns: NDArray[np.int32]  # where the order matters, the last station's tasks as task * operators + operator
    slots: NDArray[np.int32]  # open addressing; a row plus one
    spare: Floats
    tally: Ints
    cutoff: Floats  # no state with this score or more gets in
    thins: bool  # otherwise a full pool turns newcomers away, and loses none of its states


def new_pool(width: int, words: int, turns: int = 0, *, thins: bool = True) -> Pool:
    rows = 2 * width
    pool = Pool(
        np.empty((rows, words), np.int64),
        np.empty(rows, np.int64),
        np.empty(rows),
        np.empty(rows, np.int32),
        np.empty(rows, np.int32),
        np.empty((rows, turns), np.int32),
        np.zeros(1 << (2 * rows - 1).bit_length(), np.int32),
        np.empty(rows),
        np.zeros(4, np.int64),
        np.full(1, np.inf),
        thins,
    )
    return private(pool)


def bytes_per_width(words: int, turns: int) -> int:
    return 2 * (8 * words + 4 * turns + 48)


@inline
def clear(pool: Pool) -> None:
    if pool.tally[COUNT]:
        for slot in range(len(pool.slots)):
            pool.slots[slot] = 0
    for place in range(len(pool.tally)):
        pool.tally[place] = 0
    pool.cutoff[0] = np.inf


@inline
def admit(pool: Pool, spent: int, score: float, parent: int, worker: int) -> None:
    """Take in the drafted set, unless it is there already at no more cost."""
    row = pool.tally[COUNT]
    slot = _slot_of(pool, row)
    if pool.slots[slot]:
        row = pool.slots[slot] - 1
        if pool.spent[row] <= spent:
            return
        for turn in range(pool.turns.shape[1]):
            pool.turns[row, turn] = pool.turns[pool.tally[COUNT], turn]
    else:
        pool.slots[slot] = row + 1
        pool.tally[COUNT] += 1
    pool.spent[row], pool.scores[row], pool.parents[row], pool.workers[row] = spent, score, parent, worker
    if pool.tally[COUNT] == len(pool.scores):
        if pool.thins:
            _thin(pool)
        else:
            pool.slots[slot], pool.tally[COUNT], pool.tally[LOSSY] = 0, row, 1


@bare_kernel
def absorb(pool: Pool, other: Pool) -> None:
    """Merge what another thread found."""
    for row in range(other.tally[COUNT]):
        if other.scores[row] < pool.cutoff[0]:
            _copy(other, row, pool, pool.tally[COUNT])
            admit(pool, other.spent[row], other.scores[row], other.parents[row], other.workers[row])
    pool.tally[LOSSY] |= other.tally[LOSSY]
    pool.tally[STEPS] += other.tally[STEPS]
    pool.tally[LOADS] += other.tally[LOADS]


@inline
def _copy(source: Pool, row: int, pool: Pool, target: int) -> None:
    for word in range(pool.sets.shape[1]):
        pool.sets[target, word] = source.sets[row, word]
    for turn in range(pool.turns.shape[1]):
        pool.turns[target, turn] = source.turns[row, turn]


@inline
def _slot_of(pool: Pool, row: int) -> int:
    """The slot that holds this row's set, or the empty one where it belongs."""
    words, mask, mixed = pool.sets.shape[1], len(pool.slots) - 1, np.uint64(0)
    for word in range(words):
        mixed = (mixed ^ np.uint64(pool.sets[row, word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    slot = np.int64((mixed * np.uint64(0xD6E8FEB86659FD93)) >> np.uint64(33)) & mask
    while pool.slots[slot]:
        other, word = pool.slots[slot] - 1, 0
        while word < words and pool.sets[other, word] == pool.sets[row, word]:
            word += 1
        if word == words:
            break
        slot = (slot + 1) & mask
    return int(slot)


@inline
def _thin(pool: Pool) -> None:
    """Keep the better half."""
    count = len(pool.scores)
    for row in range(count):
        pool.spare[row] = pool.scores[row]
    cutoff = _select(pool.spare, count // 2 - 1)
    ties = count // 2
    for row in range(count):
        ties -= pool.scores[row] < cutoff
    for slot in range(len(pool.slots)):
        pool.slots[slot] = 0
    kept = 0
    for row in range(count):
        if pool.scores[row] > cutoff or (pool.scores[row] == cutoff and ties == 0):
            continue
        ties -= pool.scores[row] == cutoff
        _copy(pool, row, pool, kept)
        pool.spent[kept], pool.scores[kept] = pool.spent[row], pool.scores[row]
        pool.parents[kept], pool.workers[kept] = pool.parents[row], pool.workers[row]
        pool.slots[_slot_of(pool, kept)] = kept + 1
        kept += 1
    pool.tally[COUNT], pool.tally[LOSSY], pool.cutoff[0] = kept, 1, cutoff


@inline
def _select(values: Floats, rank: int) -> float:
    """Hoare's selection, since np.partition would allocate."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return float(values[rank])
