"""Branch, bound and remember: station by station, and task by task in rising order within a station.

A task joins with or without a helper. If nobody at the station can do it, a worker is hired with it. The search keeps
its place in arrays, so that it can take turns with the local search.
"""

from typing import Any, NamedTuple

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.precedence import links_before
from alb.kernels.random_numbers import scrambled
from alb.kernels.station import IN, OUT, may_join, tally
from alb.problems.helpers.arrays import Arrays, Layout, blank_layout
from alb.problems.helpers.loads import UNHELPED, add_task, copy_layout, spare_helper

_JUST_ARRIVED = -1
_PROBES = 4
_MOST_MEMO_ROWS = 1 << 22
_TASKS, _HELPERS, _WORKERS = range(3)


class Tree(NamedTuple):
    place: Ints  # the open station, the number of tasks placed, the next task to try, its next option, and the cost
    trail: Ints  # the placed tasks
    hired: Ints  # for each placed task, the worker who was hired with it, or -1
    loads: Ints  # [station, model]
    counts: Ints  # [station, _TASKS etc.]
    states: Ints  # [station], under the rules
    key: Ints  # bits of the placed tasks and hired workers; last, the station while pins lie ahead
    memo: Ints  # a hash table of keys, each with 1 + the least cost at which it was reached
    by_saving: Ints  # tasks by falling saving in `model`
    model: int  # the one with the most work, on which the bound rests
    last_pin: int


class BranchAndBound:
    def __init__(self, arrays: Arrays, memo_bytes: float) -> None:
        (tasks, models), last_pin = arrays.times.shape, int(arrays.pinned.max())
        words, stations = (tasks + len(arrays.salary) + 63) // 64 + 1, tasks + last_pin + 2
        rows = max(_PROBES, min(_MOST_MEMO_ROWS, 1 << min(tasks + 4, 30), int(memo_bytes / 8 / (words + 1))))
        model = int(arrays.times.sum(axis=0).argmax())
        shapes = (tasks, tasks, (stations, models), (stations, 3), words, (rows, words + 1))
        place = np.array([0, 0, _JUST_ARRIVED, 0, arrays.station_cost], np.int64)
        trail, hired, loads, counts, key, memo = (np.zeros(shape, np.int64) for shape in shapes)
        by_saving = np.argsort(-arrays.savings[:, model], kind="stable")
        self._tree = Tree(
            place, trail, hired, loads, counts, arrays.rules.new_states(stations), key, memo, by_saving, model, last_pin
        )
        self._arrays, self._now = arrays, blank_layout(arrays)

    @property
    def finished(self) -> bool:
        return bool(self._tree.place[0] < 0)

    def advance(self, ceiling: int, steps: int, halt: Ints) -> tuple[Layout | None, int]:
        """Search on. Return the best plan met that is cheaper than the ceiling, and the number of steps taken."""
        best = blank_layout(self._arrays)
        taken = _advance(self._arrays, self._tree, self._now, best, ceiling, steps, halt)
        return best if best.station_of[0] >= 0 else None, taken


@bare_kernel
def _advance(arrays: Arrays, tree: Tree, now: Layout, best: Layout, ceiling: int, steps: int, halt: Ints) -> int:
    """A task's option is twice the worker to hire, or 0, plus 1 for a helper."""
    station, depth, task, option = tree.place[0], tree.place[1], tree.place[2], tree.place[3]
    tasks, taken = len(tree.trail), 0
    while station >= 0 and taken < steps and halt[0] == 0:
        taken += 1
        newest = tree.trail[depth - 1] if tree.counts[station, _TASKS] else -1
        within_block = 0 <= newest < tasks - 1 and arrays.block_of[newest] == arrays.block_of[newest + 1]
        if task == _JUST_ARRIVED:
            task, option = newest + 1, 0
            if depth == tasks and tree.place[4] < ceiling:
                ceiling = tree.place[4]
                copy_layout(now, best)
            elif depth < tasks and not within_block and _may_close(arrays, tree, now, station, depth):
                tree.place[4] += arrays.station_cost
                if _floor(arrays, tree, now, station + 1) < ceiling and _is_news(tree, now, arrays, station + 1):
                    station, task = station + 1, _JUST_ARRIVED
                else:
                    tree.place[4] -= arrays.station_cost
            continue
        end = newest + 2 if within_block else tasks
        while task < end and not _is_free(arrays, tree, now, task, station):
            task, option = task + 1, 0
        if task < end:
            worker, helped = _next_hire(arrays, tree, now, task, option // 2, station, depth), option % 2
            if worker == len(now.post_of):
                task, option = task + 1, 0
                continue
            tree.trail[depth], tree.hired[depth] = task, worker
            depth += 1
            allowed = _count(arrays, tree, now, station, depth - 1, helped, IN)
            task = _JUST_ARRIVED if allowed and _floor(arrays, tree, now, station) < ceiling else tasks
        elif newest >= 0:
            depth -= 1
            task, option = newest, 2 * max(tree.hired[depth], 0) + now.helped[newest] + 1
            _count(arrays, tree, now, station, depth, now.helped[newest], OUT)
        else:
            tree.place[4] -= arrays.station_cost
            station -= 1
            task, option = tree.trail[depth - 1] + 1 if depth > 0 and tree.counts[station, _TASKS] else 0, 0
    tree.place[0], tree.place[1], tree.place[2], tree.place[3] = station, depth, task, option
    return taken


@inline
def _is_free(arrays: Arrays, tree: Tree, now: Layout, task: int, station: int) -> bool:
    """Whether precedence and the rules let the task be the next at the station."""
    block = arrays.block_of[task]
    if now.station_of[task] >= 0 or (arrays.pinned[block] >= 0 and arrays.pinned[block] != station):
        return False
    if task > arrays.block_at[block]:
        return now.station_of[task - 1] >= 0
    for link in links_before(arrays.graph, block):
        if now.station_of[arrays.block_at[arrays.graph.links[link]]] < 0:
            return False
    return not arrays.rules.active or may_join(arrays.rules, tree.states[station], block, station)


@inline
def _has_doer(arrays: Arrays, tree: Tree, task: int, station: int, depth: int) -> bool:
    for place in range(depth - tree.counts[station, _TASKS], depth):
        if tree.hired[place] >= 0 and arrays.skilled[task, tree.hired[place]]:
            return True
    return False


@inline
def _next_hire(arrays: Arrays, tree: Tree, now: Layout, task: int, first: int, station: int, depth: int) -> int:
    """The next worker from `first` on, -1 if none is needed, or the number of workers once all were tried.

    So that a crew is met only once, each hire is the cheapest member of the crew who can do the task.
    """
    workers = len(now.post_of)
    if _has_doer(arrays, tree, task, station, depth):
        return -1 if first == 0 else workers
    for worker in range(first, workers):
        fresh = arrays.skilled[task, worker] and now.post_of[worker] < 0
        for place in range(depth - tree.counts[station, _TASKS], depth if fresh else 0):
            fresh &= not (worker < tree.hired[place] and arrays.skilled[tree.trail[place], worker])
        if fresh:
            return worker
    return workers


@inline
def _count(arrays: Arrays, tree: Tree, now: Layout, station: int, place: int, helped: int, sign: int) -> bool:
    """Enter the trail's step into the books, or take it out, and say whether the station is within its limits."""
    task, worker, counts = tree.trail[place], tree.hired[place], tree.counts[station]
    now.station_of[task], now.helped[task] = station if sign > 0 else -1, helped
    if arrays.rules.active and task == arrays.block_at[arrays.block_of[task]]:
        tally(arrays.rules, tree.states[station], arrays.block_of[task], sign)
    tree.key[task >> 6] ^= 1 << (task & 63)
    tree.place[4] += sign * helped * arrays.helper_cost
    counts[_TASKS] += sign
    counts[_HELPERS] += sign * helped
    if worker >= 0:
        now.post_of[worker] = station if sign > 0 else -1
        tree.key[(len(tree.trail) + worker) >> 6] ^= 1 << ((len(tree.trail) + worker) & 63)
        tree.place[4] += sign * arrays.salary[worker]
        counts[_WORKERS] += sign
    fits = add_task(arrays, tree.loads[station], task, helped, sign)
    room = min(arrays.max_assignments - counts[_TASKS], arrays.max_people - counts[_WORKERS])
    return fits and counts[_HELPERS] <= room


@inline
def _may_close(arrays: Arrays, tree: Tree, now: Layout, station: int, depth: int) -> bool:
    """Some cheapest plan has no spare helper, and no station that could take a later task at no cost."""
    counts, loads = tree.counts[station], tree.loads[station]
    if counts[_TASKS] == 0 and station >= tree.last_pin:
        return False
    for place in range(depth - counts[_TASKS], depth):
        if now.helped[tree.trail[place]] and spare_helper(arrays, loads, tree.trail[place]):
            return False
    has_room = counts[_TASKS] + counts[_HELPERS] < arrays.max_assignments
    for block in range(len(arrays.pinned)):
        task = arrays.block_at[block]
        if now.station_of[task] < 0 and arrays.pinned[block] == station:
            return False
        if has_room and arrays.block_at[block + 1] == task + 1 and _is_free(arrays, tree, now, task, station):
            fits = add_task(arrays, loads, task, UNHELPED, IN)
            add_task(arrays, loads, task, UNHELPED, OUT)
            if fits and _has_doer(arrays, tree, task, station, depth):
                return False
    return True


@inline
def _floor(arrays: Arrays, tree: Tree, now: Layout, station: int) -> int:
    """A lower bound on the final cost: over the number of further stations, their price, the cheapest free workers,
    and the fewest helpers that make the remaining work fit."""
    counts, model, workers = tree.counts[station], tree.model, len(now.post_of)
    work, assignments = tree.loads[station, model], counts[_TASKS] + counts[_HELPERS]
    for task in range(len(tree.trail)):
        if now.station_of[task] < 0:
            work, assignments = work + arrays.times[task, model], assignments + 1
    # The open station counts as one of them. It needs a worker if it has none; a pin may instead leave it empty.
    enough = max(1, -(-work // arrays.cycle), -(-assignments // arrays.max_assignments))
    stations, payroll, worker = min(counts[_WORKERS], 1), 0, -1
    for candidate in range(workers):
        if stations < enough and now.post_of[candidate] < 0:
            stations, payroll, worker = stations + 1, payroll + arrays.salary[candidate], candidate
    least, helpers, rank = NEVER, 0, 0
    while stations >= 1:
        while work > stations * arrays.cycle and rank < len(tree.trail):
            if now.station_of[tree.by_saving[rank]] < 0:
                work, helpers = work - arrays.savings[tree.by_saving[rank], model], helpers + 1
            rank += 1
        room = min(stations * arrays.max_assignments - assignments, stations * (arrays.max_people - 1))
        if work > stations * arrays.cycle or helpers > room:
            break
        further = max(stations - 1, tree.last_pin - station)
        least = min(least, further * arrays.station_cost + payroll + helpers * arrays.helper_cost)
        stations -= 1
        payroll -= arrays.salary[worker] if worker >= 0 else 0
        worker -= 1
        while worker >= 0 and now.post_of[worker] >= 0:
            worker -= 1
    return tree.place[4] + least


@inline
def _is_news(tree: Tree, now: Layout, arrays: Arrays, station: int) -> bool:
    """Whether what is left can be staffed at all, and was not met before at this cost or less."""
    for task in range(len(tree.trail)):
        doable = now.station_of[task] >= 0
        for worker in range(len(now.post_of)):
            if doable:
                break
            doable = arrays.skilled[task, worker] and now.post_of[worker] < 0
        if not doable:
            return False
    words = len(tree.key)
    mixed: Any = np.uint64(0)
    tree.key[words - 1] = min(station, tree.last_pin + 1)
    for word in range(words):
        mixed = scrambled(mixed + np.uint64(tree.key[word]))
    row = np.int64(mixed % np.uint64(len(tree.memo) - _PROBES + 1)) - 1
    for _ in range(_PROBES):
        row += 1
        same = tree.memo[row, words] > 0
        for word in range(words):
            same &= tree.memo[row, word] == tree.key[word]
        if same and tree.memo[row, words] <= tree.place[4] + 1:
            return False
        if same or tree.memo[row, words] == 0:
            break
    for word in range(words):
        tree.memo[row, word] = tree.key[word]
    tree.memo[row, words] = tree.place[4] + 1
    return True
