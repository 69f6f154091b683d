"""Turns the bounds at one capacity and a tactic into the arrays that steer a pass."""

import numpy as np

from alb.search.bits import Floats, Ints
from alb.search.bounds import Bounds
from alb.search.graph import BACK, FRONT, Graph, add_followers
from alb.search.rooms import EQUAL, Rooms
from alb.search.state import BEYOND, Aim
from alb.search.tactics import Tactic
from alb.search.workload import Workload

_MOST_ROUNDED_BOUNDS = 4
_MOST_PLAIN_BOUNDS = 8
_MOST_DEADLINES = 8
_FIRST_STATIONS = 5


class Aims:
    def __init__(self, workload: Workload, graph: Graph, rooms: Rooms, rng: np.random.Generator) -> None:
        self._workload, self._rooms, self._rng = workload, rooms, rng
        sizes = workload.fastest.max(axis=1) + 1e-6
        held_back = np.tile(sizes, 2)
        add_followers(graph, sizes, held_back)
        self._most_held_back = held_back.max()
        self._held_back = (held_back / held_back.max()).reshape(2, -1)
        self._due = _deadlines(workload)

    def tighter_end(self, capacity: int) -> int:
        """The end of the line whose first stations can reach fewer tasks. A beam does best to start there."""
        loads = np.arange(1, _FIRST_STATIONS + 1) * capacity / self._most_held_back
        loads = loads[loads < 0.5] if loads[0] < 0.5 else loads[:1]
        # What a task holds back, seen from one end, is what it waits for, seen from the other.
        from_back, from_front = np.log1p((self._held_back[:, :, None] <= loads).sum(axis=1)).sum(axis=1)
        return FRONT if from_front <= from_back else BACK

    def of(self, bounds: Bounds, packed: int | None, capacity: int, budget: int, tactic: Tactic) -> Aim:
        """`packed` is the bound that came from the LP, if there is one."""
        workload = self._workload
        tightness = bounds.tightness(self._rooms, budget)
        ranked = np.argsort(-tightness, kind="stable")
        plain = ranked[ranked < bounds.plain][:_MOST_PLAIN_BOUNDS]
        # The leading bound must give every task a weight, or the guide would be blind to some.
        lead = plain[(self._rooms.prices[bounds.price_of[plain]] > 0).all(axis=1).argmax()]
        rounded = ranked[(ranked >= bounds.plain) & (ranked != packed)][:_MOST_ROUNDED_BOUNDS]
        rounded = rounded[tightness[rounded] > 0.7 * tightness[lead]]
        chosen = [lead, *([] if packed is None else [packed]), *plain[plain != lead], *rounded]
        chosen = chosen[:1] if workload.named else chosen
        weights, mix = bounds.weights[chosen], np.zeros(len(chosen))
        mix[0] = 1.0
        if packed is not None and not workload.named:
            mix[:2] = 1 - tactic.packing, tactic.packing
        size = np.minimum(workload.fastest.max(axis=1) / max(capacity, 1), 1.0)
        held_back = self._held_back[tactic.side] if tactic.side in (FRONT, BACK) else self._held_back.max(axis=0)
        jitter = self._rng.random(workload.tasks) * tactic.noise
        boost = 1 + tactic.long_first * (size + jitter) + tactic.early_first * held_back
        urgency = (
            size * (1 + jitter) + 4 * tactic.early_first / (tactic.long_first + 1e-3) * self._held_back * size.mean()
        )
        due = np.full(len(chosen), -1)
        guide = boost if workload.named else (mix @ weights) * boost
        if workload.last_pin >= 0:
            pressing = np.where(self._due >= 0, 2 - self._due / (workload.last_pin + 1), 0.0)
            urgency = urgency + pressing * urgency.max()
            guide = guide * (1 + 0.2 * pressing) + 0.01 * pressing
            if not workload.named:
                stations, deadline_weights = self._deadline_bounds(bounds)
                weights, due = np.vstack([weights, deadline_weights]), np.append(due, stations)
        order = np.argsort(-urgency.ravel(), kind="stable")
        price_of = np.zeros(len(due), np.int64)
        price_of[: len(chosen)] = bounds.price_of[chosen]
        efforts = _efforts(workload, capacity)
        return Aim(
            capacity=capacity,
            model=int(bounds.model_of[lead]),
            weights=np.ascontiguousarray(weights.T),
            price_of=price_of,
            due=due,
            rooms=self._rooms.table,
            grid=self._rooms.grid,
            guide=guide,
            mix=np.array([tactic.usual]) if workload.named else np.append(mix, np.zeros(len(due) - len(mix))),
            peak=0.0 if workload.named else tactic.peak,
            order=order,
            rank=np.argsort(order),
            efforts=efforts,
            aptitudes=1 / (efforts + tactic.damping),
        )

    def _deadline_bounds(self, bounds: Bounds) -> tuple[Ints, Floats]:
        """The work that pins hold to the first so many stations must fit there."""
        stations = np.unique(self._due[self._due >= 0])
        stations = stations[:: len(stations) // _MOST_DEADLINES + 1]
        by_model = bounds.weights[: bounds.plain][bounds.price_of[: bounds.plain] == EQUAL]
        return stations, by_model.mean(axis=0) * ((self._due >= 0) & (self._due <= stations[:, None]))


def _deadlines(workload: Workload) -> Ints:
    """The last station that each task may have, or -1 for any."""
    due = workload.pins.copy()
    if workload.last_pin >= 0 and not workload.u_shaped:
        for before, after in sorted(workload.arcs, reverse=True):
            if due[after] >= 0 and not 0 <= due[before] <= due[after]:
                due[before] = due[after]
    return due


def _efforts(workload: Workload, capacity: int) -> Floats:
    if not workload.named:
        return np.zeros((0, 0))
    fits = (workload.times <= capacity).all(axis=2)
    return np.ascontiguousarray(np.where(fits, workload.times.mean(axis=2) / max(capacity, 1), BEYOND).T)
