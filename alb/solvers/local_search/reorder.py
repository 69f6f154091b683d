"""The moves where the order of work matters. A station's members are then in that order, and it is timed anew."""

from math import inf
from typing import NamedTuple

import numpy as np

from alb.core.exact import NEVER, Ints
from alb.core.ordered_line import EITHER
from alb.kernels.jit import inline, piece
from alb.kernels.ordering import BACKWARD, FORWARD, Clocks, Ordering, setup, time_line, timed
from alb.kernels.precedence import links_after, links_before
from alb.kernels.random_numbers import Stream, below
from alb.solvers.arrays import Balance, WorkOrder
from alb.solvers.local_search.energy import POWER
from alb.solvers.local_search.moves import keeps_precedence, keeps_rules, put, recount, staff
from alb.solvers.local_search.state import FIT, GATHER, Aim, State

# What a tick of setups or waiting weighs: in FIT against one of overload, and in GATHER as a share of a wage.
_FITTING_THRIFT, _GATHERING_THRIFT = 0.3, 1.0


class Orders(NamedTuple):
    ordering: Ordering
    clocks: Clocks
    first: Ints  # the tasks as the search begins, in their order
    wanted: Ints  # [task]: its operator, or EITHER for whoever can start it first
    drafts: Ints  # the members of two stations, as a move would leave them
    overloads: Ints  # [station], and then their sum

    @classmethod
    def of(cls, ordering: Ordering, start: Balance, state: State) -> "Orders":
        assert start.turns
        order, wanted = start.turns.order, start.turns.operator_of.copy()
        if ordering.alike and ordering.operators > 1:  # in the order of their starts, they need no names
            starts = time_line(ordering, order, start.station_of, start.worker_at, wanted)[1].finish[order, 0]
            times = ordering.times[order, 0]
            order, wanted[:] = order[np.lexsort((times > 0, starts - times, start.station_of[order]))], EITHER
        drafts, overloads = np.zeros((2, state.members.shape[1]), np.int64), np.zeros(len(state.sizes) + 1, np.int64)
        return cls(ordering, ordering.new_clocks(), order, wanted, drafts, overloads)

    def turns(self, state: State, station_of: Ints, worker_at: Ints) -> WorkOrder:
        """Of the plan that the state holds."""
        order = np.lexsort((state.slot, station_of))
        return WorkOrder(order, time_line(self.ordering, order, station_of, worker_at, self.wanted)[1].operator_of)


@piece
def rated(
    aim: Aim, state: State, orders: Orders, station: int, listed: Ints, size: int, used: float
) -> tuple[int, float, int]:
    """The worker, the energy and the overload of a station with these members. The worker is as in `worker_for`."""
    ordering, ends, capacity = orders.ordering, orders.clocks.ends, aim.capacities[0]
    for choice in range(len(aim.by_cost) if aim.kind == GATHER else 1):
        worker = aim.by_cost[choice] if aim.kind == GATHER else state.worker_at[station]
        if aim.kind == GATHER and used > aim.wages[worker] + 1e-6:
            continue
        peak = timed(ordering, orders.clocks, state.station_of, listed, size, worker, orders.wanted)
        if peak == NEVER or (peak > capacity and aim.kind != FIT):
            continue
        overload, busy, squares = 0, 0.0, 0.0
        for operator in range(len(ends)):
            for model in range(ends.shape[1]):
                overload += max(0, ends[operator, model] - capacity)
                busy += ends[operator, model] / ends.shape[1]
                squares += float(ends[operator, model]) ** 2
        if aim.kind == FIT:
            return worker, overload + _FITTING_THRIFT * busy, overload
        if aim.kind != GATHER:  # the square of the idle time would reward setups
            return worker, squares, 0
        hands = max(1, ordering.crews[worker, 1] - ordering.crews[worker, 0])
        lost = busy * aim.wages[worker] / (hands * max(capacity, 1)) - used
        return worker, max(0.0, aim.wages[worker] - used) ** POWER + _GATHERING_THRIFT * lost, 0
    return -1, inf, 0


@inline
def settle(aim: Aim, state: State, orders: Orders, station: int, listed: Ints, rating: tuple[int, float, int]) -> None:
    worker, new_energy, overload = rating
    for slot in range(state.sizes[station]):
        state.members[station, slot], state.slot[listed[slot]] = listed[slot], slot
    orders.overloads[-1] += overload - orders.overloads[station]
    orders.overloads[station] = overload
    staff(aim, state, station, worker, new_energy)


@inline
def reorder(aim: Aim, state: State, orders: Orders, task: int, allowance: float, stream: Stream) -> None:
    """The task takes another place in its own station, or another operator."""
    none, home, wanted = len(state.station_of), state.station_of[task], orders.wanted[task]
    size = _copy_without(state, home, orders.drafts[0], (task, none))
    _insert(
        aim, state, orders, orders.drafts[0], size, task, below(stream, size + 1) if below(stream, 2) else -1, stream
    )
    rating = rated(aim, state, orders, home, orders.drafts[0], size + 1, state.used[home])
    if rating[1] - state.energies[home] <= allowance:
        settle(aim, state, orders, home, orders.drafts[0], rating)
    else:
        orders.wanted[task] = wanted


@inline
def exchange_in_order(
    aim: Aim, state: State, orders: Orders, moved: tuple[int, int, int], away: int, allowance: float, stream: Stream
) -> None:
    """As `exchange`."""
    task, second, third = moved
    home, none, wanted = state.station_of[task], len(state.station_of), orders.wanted
    if max(state.sizes[home], state.sizes[away]) + 2 > state.members.shape[1]:
        return
    if _least_rise(aim, state, orders, moved, home, away) > allowance:
        return
    put(state, moved, home, away, (0, 0, 0))
    before = wanted[task], wanted[min(second, none - 1)], wanted[min(third, none - 1)]
    if keeps_precedence(aim, state, moved):
        gained, (here, there) = aim.values[second] + aim.values[third] - aim.values[task], orders.drafts
        inherits = second < none and not orders.ordering.has_setups and below(stream, 2) == 0
        size = _copy_without(state, away, there, (second, third))
        fits = _insert(aim, state, orders, there, size, task, state.slot[second] if inherits else -1, stream)
        at_away = rated(aim, state, orders, away, there, size + 1, state.used[away] - gained)
        size = _copy_without(state, home, here, (task, none))
        for item in (second, third):
            if fits and at_away[0] >= 0 and item < none:
                fits = _insert(aim, state, orders, here, size, item, state.slot[task] if inherits else -1, stream)
                size += 1
        if fits and at_away[0] >= 0:
            at_home = rated(aim, state, orders, home, here, size, state.used[home] + gained)
            rise = at_home[1] + at_away[1] - state.energies[home] - state.energies[away]
            if rise <= allowance and (not aim.rules.active or keeps_rules(aim, state, moved, home, away)):
                recount(aim, state, moved, home, away)
                settle(aim, state, orders, home, here, at_home)
                settle(aim, state, orders, away, there, at_away)
                return
    put(state, moved, away, home, (0, 0, 0))
    for index in range(3):
        if moved[index] < none:
            wanted[moved[index]] = before[index]


@inline
def _least_rise(aim: Aim, state: State, orders: Orders, moved: tuple[int, int, int], home: int, away: int) -> float:
    """Roughly, from the task times alone. That rules out most moves before any station is timed."""
    ordering, (task, second, third), overload = orders.ordering, moved, 0
    widest = len(ordering.crews) - 1
    room = (aim.capacities[0] - ordering.overhead) * len(orders.clocks.ends)
    for model in range(aim.times.shape[2]):
        gained = aim.times[second, widest, model] + aim.times[third, widest, model] - aim.times[task, widest, model]
        overload += max(0, state.loads[home, widest, model] + gained - room)
        overload += max(0, state.loads[away, widest, model] - gained - room)
    if aim.kind == FIT:
        return float(overload - (1 + _FITTING_THRIFT) * (orders.overloads[home] + orders.overloads[away]))
    return inf if overload else -inf


@inline
def _copy_without(state: State, station: int, listed: Ints, leaving: tuple[int, int]) -> int:
    size = 0
    for slot in range(state.sizes[station]):
        listed[size] = member = state.members[station, slot]
        size += member != leaving[0] and member != leaving[1]
    return size


@inline
def _place_of(listed: Ints, size: int, task: int) -> int:
    for place in range(size):
        if listed[place] == task:
            return place
    return -1


@piece
def _insert(
    aim: Aim, state: State, orders: Orders, listed: Ints, size: int, task: int, near: int, stream: Stream
) -> bool:
    """`near` that place, or with -1 where the setups are least, or else anywhere. Say whether precedence is kept."""
    graph, ordering, first, last = aim.graph, orders.ordering, 0, size
    for link in links_before(graph, task):
        if state.station_of[graph.links[link]] == state.station_of[task]:
            first = max(first, _place_of(listed, size, graph.links[link]) + 1)
    for link in links_after(graph, task):
        if state.station_of[graph.links[link]] == state.station_of[task]:
            place = _place_of(listed, size, graph.links[link])
            last = last if place < 0 else min(last, place)
    in_order, last, least = first <= last, max(first, last), NEVER
    chosen = min(max(near, first), last) if near >= 0 else first + below(stream, last - first + 1)
    for place in range(first, last + 1 if ordering.has_setups and near < 0 and size else first):
        before, after = listed[place - 1 if place else size - 1], listed[place if place < size else 0]
        added = setup(ordering, FORWARD if place else BACKWARD, before, task)
        added += setup(ordering, FORWARD if place < size else BACKWARD, task, after)
        added -= setup(ordering, FORWARD if 0 < place < size else BACKWARD, before, after)
        if added < least or (added == least and below(stream, 2)):
            chosen, least = place, added
    for place in range(size, chosen, -1):
        listed[place] = listed[place - 1]
    listed[chosen] = task
    if not ordering.alike:
        orders.wanted[task] = below(stream, len(orders.clocks.ends)) if below(stream, 3) == 0 else EITHER
    return in_order
