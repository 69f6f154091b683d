"""Precedence graphs over tasks numbered from 0."""

import heapq
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from alb.core.errors import InputError

Arc = tuple[int, int]


def neighbours(count: int, arcs: Iterable[Arc]) -> list[list[int]]:
    """For each task, the heads of its arcs."""
    heads: list[list[int]] = [[] for _ in range(count)]
    for tail, head in arcs:
        heads[tail].append(head)
    return heads


def reverse(arcs: Iterable[Arc]) -> list[Arc]:
    return [(head, tail) for tail, head in arcs]


def packed(lists: Sequence[Sequence[int]]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Ragged lists for a kernel: list i is `items[starts[i]:starts[i + 1]]`."""
    starts = np.zeros(len(lists) + 1, np.int64)
    starts[1:] = np.cumsum([len(items) for items in lists])
    return starts, np.array([item for items in lists for item in items], np.int64)


def topological_order(tasks: Sequence[str], arcs: Sequence[Arc]) -> list[int]:
    """An order that keeps precedence and otherwise stays as close as it can to the given one."""
    successors = neighbours(len(tasks), arcs)
    waiting = [0] * len(tasks)
    for _, head in arcs:
        waiting[head] += 1
    ready = [task for task, count in enumerate(waiting) if count == 0]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for head in successors[order[-1]]:
            waiting[head] -= 1
            if waiting[head] == 0:
                heapq.heappush(ready, head)
    if len(order) < len(tasks):
        cycle = " -> ".join(tasks[task] for task in _a_cycle(arcs, waiting))
        raise InputError(f"precedence runs in a cycle: {cycle}. Remove one of these links")
    return order


def paths(count: int, arcs: Sequence[Arc]) -> NDArray[np.bool_]:
    """[a, b]: a comes before b, directly or not."""
    precedes, successors = np.zeros((count, count), bool), neighbours(count, arcs)
    for tail in reversed(topological_order([""] * count, arcs)):
        precedes[tail] = precedes[successors[tail]].any(axis=0)
        precedes[tail, successors[tail]] = True
    return precedes


def _a_cycle(arcs: Sequence[Arc], waiting: Sequence[int]) -> list[int]:
    # Every task that still waits has a predecessor that waits too, so walking back must repeat.
    before = {head: tail for tail, head in arcs if waiting[tail] and waiting[head]}
    step_of: dict[int, int] = {}
    task = min(before)
    while task not in step_of:
        step_of[task] = len(step_of)
        task = before[task]
    return [task, *reversed(list(step_of)[step_of[task] :])]


def components(count: int, arcs: Sequence[Arc]) -> list[int]:
    """Each task's strongly connected component, numbered so that arcs never lead to a lower one."""
    successors, predecessors = neighbours(count, arcs), neighbours(count, reverse(arcs))
    finished, seen = [], [False] * count
    for root in reversed(range(count)):
        stack = [] if seen[root] else [(root, iter(successors[root]))]
        seen[root] = True
        while stack:
            head = next((head for head in stack[-1][1] if not seen[head]), None)
            if head is None:
                finished.append(stack.pop()[0])
            else:
                seen[head] = True
                stack.append((head, iter(successors[head])))
    component, found = [-1] * count, 0
    for root in reversed(finished):
        if component[root] >= 0:
            continue
        component[root], frontier = found, [root]
        while frontier:
            for tail in predecessors[frontier.pop()]:
                if component[tail] < 0:
                    component[tail] = found
                    frontier.append(tail)
        found += 1
    return component
