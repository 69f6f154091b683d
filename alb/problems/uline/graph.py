"""Every way to fill a small U-line, as a graph: a node is the set of tasks placed, and an arc one station's load."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from alb.core.blocks import forced_groups
from alb.core.exact import Floats, Ints
from alb.core.precedence import Arc, neighbours, reverse
from alb.kernels.jit import bare_kernel, inline
from alb.kernels.random_numbers import scrambled
from alb.problems.uline.arrays import Arrays
from alb.problems.uline.instance import ULineInstance

MOST_TASKS = 62


class Graph(NamedTuple):
    """Node 0 is the empty set. Bit `rank` of a set is the task `line.order[rank]`."""

    placed: Ints  # [node]
    starts: Ints  # [node]: its first arc
    head: Ints  # [arc]
    load: Ints  # [arc]
    fullest_first: Ints  # the nodes, each before all that lead to it
    loads: Ints  # [load]: its set
    pin: Ints  # [load]: the station that it must be, or -1
    twin: Ints  # [load]: the first load with the same level and times


class _Tasks(NamedTuple):
    """By rank, with sets of ranks."""

    size: Ints
    before: Ints
    after: Ints
    mates: Ints
    rivals: Ints
    capacity: int


def graph_of(problem: ULineInstance, arrays: Arrays, most_arcs: int, halt: Ints) -> tuple[Graph, Floats, Ints] | None:
    """The graph, and each load's amounts and level. None if it is larger than allowed."""
    order = np.array(problem.line.order)
    bit_of = 1 << np.argsort(order)

    def sets(pairs: Sequence[Arc]) -> Ints:
        heads = neighbours(len(order), set(pairs))
        return np.array([bit_of[heads[task]].sum() for task in order], np.int64)

    arcs, apart = problem.line.arcs, problem.restrictions.apart
    groups = forced_groups(problem.restrictions, straight=False)
    mates = sets([pair for group in groups for pair in permutations(group, 2)])
    rivals = sets([*apart, *reverse(apart)])
    ranked = _Tasks(arrays.size[order], sets(reverse(arcs)), sets(arcs), mates, rivals, arrays.capacity)
    most_nodes = most_arcs // 8
    placed, starts, head = (
        np.zeros(most_nodes, np.int64),
        np.zeros(most_nodes + 1, np.int64),
        np.empty(most_arcs, np.int64),
    )
    slots, stack = np.zeros(2 << most_nodes.bit_length(), np.int64), np.zeros((len(order) + 2, 3), np.int64)
    nodes = _explore(ranked, placed, starts, head, slots, stack, halt)
    if nodes < 0:
        return None
    placed, starts, head = placed[:nodes].copy(), starts[: nodes + 1].copy(), head[: starts[nodes]].copy()
    loads, load = np.unique(placed[head] ^ np.repeat(placed, np.diff(starts)), return_inverse=True)
    ticks, amounts = (
        np.zeros((len(loads), len(arrays.totals)), np.int64),
        np.zeros((len(loads), arrays.amounts.shape[1])),
    )
    levels, pin = np.zeros(len(loads), np.int64), np.full(len(loads), -1)
    for rank, task in enumerate(order):
        holders = np.flatnonzero(loads >> rank & 1)
        ticks[holders] += problem.times.array[0, task]
        amounts[holders] += arrays.amounts[task]
        levels[holders] = np.maximum(levels[holders], arrays.level[task])
        if arrays.pin[task] >= 0:  # two different pins give a station that does not exist
            pin[holders] = np.where(np.isin(pin[holders], (-1, arrays.pin[task])), arrays.pin[task], len(order))
    _, firsts, kind = np.unique(np.column_stack((ticks, levels)), axis=0, return_index=True, return_inverse=True)
    return Graph(placed, starts, head, load, np.argsort(-placed), loads, pin, firsts[kind]), amounts, levels


def cheapest_ends(graph: Graph, values: Floats, everything: int, found: Floats) -> None:
    """Fill `found[node, stations]` with the least sum of the loads' values that finishes the line from there."""
    found.fill(np.inf)
    found[graph.placed == everything, 0] = 0
    _relax(graph, np.ascontiguousarray(values), found)


@inline
def _node_of(placed: Ints, slots: Ints, nodes: int, tasks: int) -> int:
    slot = np.int64(scrambled(tasks) >> np.uint64(1)) & (len(slots) - 1)
    while slots[slot] and placed[slots[slot]] != tasks:
        slot = (slot + 1) & (len(slots) - 1)
    if not slots[slot]:
        slots[slot], placed[nodes] = nodes, tasks
    return slots[slot]


@bare_kernel
def _explore(ranked: _Tasks, placed: Ints, starts: Ints, head: Ints, slots: Ints, stack: Ints, halt: Ints) -> int:
    """Returns the number of nodes, or -1. A load takes tasks on the way out by rising rank, then on the way back by
    falling rank, and goes back only for a task that cannot go out. So each load comes up once."""
    tasks = len(ranked.size)
    nodes, node, arcs, tried = 1, 0, 0, 0
    while node < nodes:
        top = 0
        stack[0, 0], stack[0, 1], stack[0, 2] = 0, ranked.capacity, 0  # the load, its room, and the next choice to try
        while top >= 0:
            load, room, choice = stack[top, 0], stack[top, 1], stack[top, 2]
            if choice == 2 * tasks:
                top -= 1
                continue
            stack[top, 2] += 1
            task, open_tasks = min(choice, 2 * tasks - 1 - choice), ~(placed[node] | load)
            if not open_tasks >> task & 1 or ranked.size[task] > room or ranked.rivals[task] & load:
                continue
            blocked = ranked.before[task] & open_tasks != 0
            if blocked != (choice >= tasks) or (blocked and ranked.after[task] & open_tasks):
                continue
            top, load, tried = top + 1, load | 1 << task, tried + 1
            stack[top, 0], stack[top, 1], stack[top, 2] = load, room - ranked.size[task], choice + 1
            if tried == len(head) or nodes == len(placed) or halt[0]:
                return -1
            whole = True
            for member in range(tasks):
                whole = whole and not (load >> member & 1 and ranked.mates[member] & ~load)
            if whole:
                head[arcs] = _node_of(placed, slots, nodes, placed[node] | load)
                nodes, arcs = max(nodes, head[arcs] + 1), arcs + 1
        node += 1
        starts[node] = arcs
    return nodes


@bare_kernel
def _relax(graph: Graph, values: Floats, found: Floats) -> None:
    for node in graph.fullest_first:
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head, value = graph.head[arc], values[graph.load[arc]]
            for stations in range(1, found.shape[1]):
                found[node, stations] = min(found[node, stations], value + found[head, stations - 1])
