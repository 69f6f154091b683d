"""Branch, bound and remember: station by station, and task by task in rising order within a station.

A task joins with or without a helper. If nobody at the station can do it, a worker is hired with it. The walk keeps
its place in arrays, so that it can take turns with the local search.
"""

from typing import Any, NamedTuple

import numpy as np

from alb.core.draws import scrambled
from alb.core.exact import NEVER
from alb.core.jit import bare_kernel, inline
from alb.problems.helpers.crewing import Crewing, Ints, Layout, blank_layout
from alb.problems.helpers.rules import IN, OUT, UNHELPED, add_task, clashes, copy_layout, spare_helper

_JUST_ARRIVED = -1
_PROBES = 4
_MOST_MEMO_ROWS = 1 << 22
_TASKS, _HELPERS, _WORKERS = range(3)


class Walk(NamedTuple):
    place: Ints  # the open station, the number of tasks placed, the next task to try, its next option, and the cost
    trail: Ints  # the placed tasks
    hired: Ints  # for each placed task, the worker who was hired with it, or -1
    loads: Ints  # [station, model]
    counts: Ints  # [station, _TASKS etc.]
    key: Ints  # bits of the placed tasks and hired workers; last, the station while pins lie ahead
    memo: Ints  # a hash table of keys, each with 1 + the least cost at which it was reached
    by_saving: Ints  # tasks by falling saving in `model`
    model: int  # the one with the most work, on which the bound rests
    last_pin: int


class Prover:
    def __init__(self, crewing: Crewing, memo_bytes: float) -> None:
        (tasks, models), last_pin = crewing.times.shape, int(crewing.pinned.max())
        words, stations = (tasks + len(crewing.salary) + 63) // 64 + 1, tasks + last_pin + 2
        rows = max(_PROBES, min(_MOST_MEMO_ROWS, 1 << min(tasks + 4, 30), int(memo_bytes / 8 / (words + 1))))
        model = int(crewing.times.sum(axis=0).argmax())
        shapes = (tasks, tasks, (stations, models), (stations, 3), words, (rows, words + 1))
        place = np.array([0, 0, _JUST_ARRIVED, 0, crewing.station_cost], np.int64)
        trail, hired, loads, counts, key, memo = (np.zeros(shape, np.int64) for shape in shapes)
        by_saving = np.argsort(-crewing.savings[:, model], kind="stable")
        self._walk = Walk(place, trail, hired, loads, counts, key, memo, by_saving, model, last_pin)
        self._crewing, self._now = crewing, blank_layout(crewing)

    @property
    def finished(self) -> bool:
        return bool(self._walk.place[0] < 0)

    def advance(self, ceiling: int, steps: int, halt: Ints) -> tuple[Layout | None, int]:
        """Walk on. Return the best plan met that is cheaper than the ceiling, and the number of steps taken."""
        best = blank_layout(self._crewing)
        taken = _advance(self._crewing, self._walk, self._now, best, ceiling, steps, halt)
        return best if best.station_of[0] >= 0 else None, taken


@bare_kernel
def _advance(crewing: Crewing, walk: Walk, now: Layout, best: Layout, ceiling: int, steps: int, halt: Ints) -> int:
    """A task's option is twice the worker to hire, or 0, plus 1 for a helper."""
    station, depth, task, option = walk.place[0], walk.place[1], walk.place[2], walk.place[3]
    tasks, taken = len(walk.trail), 0
    while station >= 0 and taken < steps and halt[0] == 0:
        taken += 1
        newest = walk.trail[depth - 1] if walk.counts[station, _TASKS] else -1
        within_block = 0 <= newest < tasks - 1 and crewing.block_of[newest] == crewing.block_of[newest + 1]
        if task == _JUST_ARRIVED:
            task, option = newest + 1, 0
            if depth == tasks and walk.place[4] < ceiling:
                ceiling = walk.place[4]
                copy_layout(now, best)
            elif depth < tasks and not within_block and _may_close(crewing, walk, now, station, depth):
                walk.place[4] += crewing.station_cost
                if _floor(crewing, walk, now, station + 1) < ceiling and _is_news(walk, now, crewing, station + 1):
                    station, task = station + 1, _JUST_ARRIVED
                else:
                    walk.place[4] -= crewing.station_cost
            continue
        end = newest + 2 if within_block else tasks
        while task < end and not _is_free(crewing, now, task, station):
            task, option = task + 1, 0
        if task < end:
            worker, helped = _next_hire(crewing, walk, now, task, option // 2, station, depth), option % 2
            if worker == len(now.post_of):
                task, option = task + 1, 0
                continue
            walk.trail[depth], walk.hired[depth] = task, worker
            depth += 1
            allowed = _count(crewing, walk, now, station, depth - 1, helped, IN)
            task = _JUST_ARRIVED if allowed and _floor(crewing, walk, now, station) < ceiling else tasks
        elif newest >= 0:
            depth -= 1
            task, option = newest, 2 * max(walk.hired[depth], 0) + now.helped[newest] + 1
            _count(crewing, walk, now, station, depth, now.helped[newest], OUT)
        else:
            walk.place[4] -= crewing.station_cost
            station -= 1
            task, option = walk.trail[depth - 1] + 1 if depth > 0 and walk.counts[station, _TASKS] else 0, 0
    walk.place[0], walk.place[1], walk.place[2], walk.place[3] = station, depth, task, option
    return taken


@inline
def _is_free(crewing: Crewing, now: Layout, task: int, station: int) -> bool:
    """Whether precedence, zoning and pins let the task be the next at the station."""
    block = crewing.block_of[task]
    if now.station_of[task] >= 0 or (crewing.pinned[block] >= 0 and crewing.pinned[block] != station):
        return False
    if task > crewing.block_at[block]:
        return now.station_of[task - 1] >= 0
    for link in range(crewing.before_at[block], crewing.before_at[block + 1]):
        if now.station_of[crewing.block_at[crewing.before[link]]] < 0:
            return False
    return clashes(crewing, now.station_of, block, station) == 0


@inline
def _has_doer(crewing: Crewing, walk: Walk, task: int, station: int, depth: int) -> bool:
    for place in range(depth - walk.counts[station, _TASKS], depth):
        if walk.hired[place] >= 0 and crewing.skilled[task, walk.hired[place]]:
            return True
    return False


@inline
def _next_hire(crewing: Crewing, walk: Walk, now: Layout, task: int, first: int, station: int, depth: int) -> int:
    """The next worker from `first` on, -1 if none is needed, or the number of workers once all were tried.

    So that a crew is met only once, each hire is the cheapest member of the crew who can do the task.
    """
    workers = len(now.post_of)
    if _has_doer(crewing, walk, task, station, depth):
        return -1 if first == 0 else workers
    for worker in range(first, workers):
        fresh = crewing.skilled[task, worker] and now.post_of[worker] < 0
        for place in range(depth - walk.counts[station, _TASKS], depth if fresh else 0):
            fresh &= not (worker < walk.hired[place] and crewing.skilled[walk.trail[place], worker])
        if fresh:
            return worker
    return workers


@inline
def _count(crewing: Crewing, walk: Walk, now: Layout, station: int, place: int, helped: int, sign: int) -> bool:
    """Enter the trail's step into the books, or take it out, and say whether the station is within its limits."""
    task, worker, counts = walk.trail[place], walk.hired[place], walk.counts[station]
    now.station_of[task], now.helped[task] = station if sign > 0 else -1, helped
    walk.key[task >> 6] ^= 1 << (task & 63)
    walk.place[4] += sign * helped * crewing.helper_cost
    counts[_TASKS] += sign
    counts[_HELPERS] += sign * helped
    if worker >= 0:
        now.post_of[worker] = station if sign > 0 else -1
        walk.key[(len(walk.trail) + worker) >> 6] ^= 1 << ((len(walk.trail) + worker) & 63)
        walk.place[4] += sign * crewing.salary[worker]
        counts[_WORKERS] += sign
    fits = add_task(crewing, walk.loads[station], task, helped, sign)
    room = min(crewing.max_assignments - counts[_TASKS], crewing.max_people - counts[_WORKERS])
    return fits and counts[_HELPERS] <= room


@inline
def _may_close(crewing: Crewing, walk: Walk, now: Layout, station: int, depth: int) -> bool:
    """Some cheapest plan has no spare helper, and no station that could take a later task at no cost."""
    counts, loads = walk.counts[station], walk.loads[station]
    if counts[_TASKS] == 0 and station >= walk.last_pin:
        return False
    for place in range(depth - counts[_TASKS], depth):
        if now.helped[walk.trail[place]] and spare_helper(crewing, loads, walk.trail[place]):
            return False
    has_room = counts[_TASKS] + counts[_HELPERS] < crewing.max_assignments
    for block in range(len(crewing.pinned)):
        task = crewing.block_at[block]
        if now.station_of[task] < 0 and crewing.pinned[block] == station:
            return False
        if has_room and crewing.block_at[block + 1] == task + 1 and _is_free(crewing, now, task, station):
            fits = add_task(crewing, loads, task, UNHELPED, IN)
            add_task(crewing, loads, task, UNHELPED, OUT)
            if fits and _has_doer(crewing, walk, task, station, depth):
                return False
    return True


@inline
def _floor(crewing: Crewing, walk: Walk, now: Layout, station: int) -> int:
    """A lower bound on the final cost: over the number of further stations, their price, the cheapest free workers,
    and the fewest helpers that make the remaining work fit."""
    counts, model, workers = walk.counts[station], walk.model, len(now.post_of)
    work, assignments = walk.loads[station, model], counts[_TASKS] + counts[_HELPERS]
    for task in range(len(walk.trail)):
        if now.station_of[task] < 0:
            work, assignments = work + crewing.times[task, model], assignments + 1
    # The open station counts as one of them. It needs a worker if it has none; a pin may instead leave it empty.
    enough = max(1, -(-work // crewing.cycle), -(-assignments // crewing.max_assignments))
    stations, payroll, worker = min(counts[_WORKERS], 1), 0, -1
    for candidate in range(workers):
        if stations < enough and now.post_of[candidate] < 0:
            stations, payroll, worker = stations + 1, payroll + crewing.salary[candidate], candidate
    least, helpers, rank = NEVER, 0, 0
    while stations >= 1:
        while work > stations * crewing.cycle and rank < len(walk.trail):
            if now.station_of[walk.by_saving[rank]] < 0:
                work, helpers = work - crewing.savings[walk.by_saving[rank], model], helpers + 1
            rank += 1
        room = min(stations * crewing.max_assignments - assignments, stations * (crewing.max_people - 1))
        if work > stations * crewing.cycle or helpers > room:
            break
        further = max(stations - 1, walk.last_pin - station)
        least = min(least, further * crewing.station_cost + payroll + helpers * crewing.helper_cost)
        stations -= 1
        payroll -= crewing.salary[worker] if worker >= 0 else 0
        worker -= 1
        while worker >= 0 and now.post_of[worker] >= 0:
            worker -= 1
    return walk.place[4] + least


@inline
def _is_news(walk: Walk, now: Layout, crewing: Crewing, station: int) -> bool:
    """Whether what is left can be staffed at all, and was not met before at this cost or less."""
    for task in range(len(walk.trail)):
        doable = now.station_of[task] >= 0
        for worker in range(len(now.post_of)):
            if doable:
                break
            doable = crewing.skilled[task, worker] and now.post_of[worker] < 0
        if not doable:
            return False
    words = len(walk.key)
    mixed: Any = np.uint64(0)
    walk.key[words - 1] = min(station, walk.last_pin + 1)
    for word in range(words):
        mixed = scrambled(mixed + np.uint64(walk.key[word]))
    row = np.int64(mixed % np.uint64(len(walk.memo) - _PROBES + 1)) - 1
    for _ in range(_PROBES):
        row += 1
        same = walk.memo[row, words] > 0
        for word in range(words):
            same &= walk.memo[row, word] == walk.key[word]
        if same and walk.memo[row, words] <= walk.place[4] + 1:
            return False
        if same or walk.memo[row, words] == 0:
            break
    for word in range(words):
        walk.memo[row, word] = walk.key[word]
    walk.memo[row, words] = walk.place[4] + 1
    return True
