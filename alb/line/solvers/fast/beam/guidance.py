"""Turns the bounds at one capacity and a configuration into the arrays that steer a pass."""

import numpy as np

from alb.core.exact import NEVER, Floats, Ints
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.bounds import Bounds
from alb.line.solvers.fast.beam.capacity_bounds import EQUAL, CapacityBounds
from alb.line.solvers.fast.beam.configurations import Configuration
from alb.line.solvers.fast.beam.graph import BACK, FRONT, Graph, add_followers
from alb.line.solvers.fast.beam.homes import Today
from alb.line.solvers.fast.beam.state import BEYOND, Guide
from alb.line.solvers.fast.beam.tails import Tails

_MOST_ROUNDED_BOUNDS = 4
_MOST_PLAIN_BOUNDS = 8
_MOST_DEADLINES = 8
_FIRST_STATIONS = 5
_RELUCTANCE = 0.03  # the idle time that is as bad as a further operator at one station
_HASTE_WHEN_DUE = 5
_SCARCE = 0.7  # times the tightness of the time, from which on a resource counts in the guide


class Guidance:
    def __init__(self, arrays: Arrays, graph: Graph, capacities: CapacityBounds, rng: np.random.Generator) -> None:
        self._arrays, self._capacities, self._rng = arrays, capacities, rng
        sizes = arrays.fastest.max(axis=1) + 1e-6
        held_back = np.tile(sizes, 2)
        add_followers(graph, sizes, held_back)
        self.tails = Tails(arrays.ordering, graph) if arrays.ordering and arrays.hands.max() > 1 else None
        if self.tails:
            held_back = held_back / arrays.hands.max() / 2 + self.tails.at(arrays.most_load, 0).ravel() / 2
        self._most_held_back = held_back.max()
        self._held_back = (held_back / held_back.max()).reshape(2, -1)
        self._due = _deadlines(arrays)

    def tighter_end(self, capacity: int) -> int:
        """The end of the line whose first stations can reach fewer tasks. A beam does best to start there."""
        loads = np.arange(1, _FIRST_STATIONS + 1) * capacity / self._most_held_back
        loads = loads[loads < 0.5] if loads[0] < 0.5 else loads[:1]
        # What a task holds back, seen from one end, is what it waits for, seen from the other.
        from_back, from_front = np.log1p((self._held_back[:, :, None] <= loads).sum(axis=1)).sum(axis=1)
        return FRONT if from_front <= from_back else BACK

    def of(self, bounds: Bounds, capacity: int, budget: int, configuration: Configuration, moves: int = 0) -> Guide:
        arrays, packed = self._arrays, bounds.packed
        tightness = bounds.tightness(self._capacities, budget)
        ranked = np.argsort(-tightness, kind="stable")
        plain = ranked[ranked < bounds.plain][:_MOST_PLAIN_BOUNDS]
        # The leading bound must give every task a weight, or the guide would be blind to some.
        lead = plain[bounds.weigh_every_task(self._capacities)[plain].argmax()]
        lead = plain[bounds.price_of[plain].argmax()] if arrays.ordering else lead  # it counts the operators too
        rounded = ranked[(ranked >= bounds.plain) & (ranked != packed)][:_MOST_ROUNDED_BOUNDS]
        rounded = rounded[tightness[rounded] > 0.7 * tightness[lead]]
        scarce = [each for each in bounds.resources if tightness[each] > _SCARCE * tightness[lead]]
        chosen = [lead, *([] if packed is None else [packed]), *plain[plain != lead], *rounded, *scarce]
        chosen = chosen[: 1 + (packed is not None)] if arrays.named else chosen
        weights, mix = bounds.weights[chosen], np.zeros(len(chosen))
        mix[0] = 1.0
        if packed is not None:
            mix[:2] = 1 - configuration.packing, configuration.packing
        size = np.minimum(arrays.fastest.max(axis=1) / max(capacity, 1), 1.0)
        if scarce and not arrays.named:  # a resource steers the search the more, the nearer it is to running out
            mix[-len(scarce) :] = np.minimum(tightness[scarce] / max(tightness[lead], 1e-9), 2.0) ** 4
            mix, size = mix / mix.sum(), np.maximum(size, bounds.weights[scarce].max(axis=0))
        held_back = (
            self._held_back[configuration.side] if configuration.side in (FRONT, BACK) else self._held_back.max(axis=0)
        )
        jitter = self._rng.random(arrays.tasks) * configuration.noise
        boost = 1 + configuration.long_first * (size + jitter) + configuration.early_first * held_back
        urgency = (
            size * (1 + jitter)
            + 4 * configuration.early_first / (configuration.long_first + 1e-3) * self._held_back * size.mean()
        )
        due = np.full(len(chosen), -1)
        priority = boost if arrays.named else (mix @ weights) * boost
        if self._due.max() >= 0:
            pressing = np.where(self._due >= 0, 2 - self._due / (self._due.max() + 1), 0.0)
            urgency = urgency + pressing * urgency.max()
            priority = priority * (1 + 0.2 * pressing) + 0.01 * pressing
            if not arrays.named:
                stations, deadline_weights = self._deadline_bounds(bounds)
                weights, due = np.vstack([weights, deadline_weights]), np.append(due, stations)
        today = Today.of(arrays, capacity, configuration.side == BACK, moves, configuration.per_move)
        if today.active:  # in the order of today's line, and the new tasks last
            turn = today.homes % (len(today.keepable) + 1)
            urgency = urgency / (urgency.max() + 1e-9) - 2 * np.where(self._due >= 0, np.minimum(turn, self._due), turn)
        order = np.argsort(-urgency.ravel(), kind="stable")
        price_of, model_of = np.zeros((2, len(due)), np.int64)
        price_of[: len(chosen)], model_of[: len(chosen)] = bounds.price_of[chosen], bounds.model_of[chosen]
        if arrays.named:
            mix[0] = configuration.usual if packed is None else 0.0  # the LP's weights do the same job better
        efforts = _efforts(arrays, capacity)
        return Guide(
            capacity=capacity,
            model=int(bounds.model_of[lead]),
            weights=np.ascontiguousarray(weights.T),
            price_of=price_of,
            model_of=model_of,
            due=due,
            capacities=self._capacities.table,
            grid=self._capacities.grid,
            priority=priority,
            mix=np.append(mix, np.zeros(len(due) - len(mix))),
            peak=0.0 if arrays.named else configuration.peak,
            order=order,
            rank=np.argsort(order),
            efforts=efforts,
            aptitudes=1 / (efforts + configuration.damping),
            limits=np.zeros(0) if bounds.limits is None else bounds.limits,
            reluctance=self._reluctance(configuration),
            today=today,
            tails=self.tails.at(capacity, int(bounds.model_of[lead])) if self.tails else np.zeros((0, 0), np.int64),
            urgency=-urgency / max(urgency.std(), 1e-9) if arrays.ordering else np.zeros((0, 0)),
            haste=configuration.haste * (_HASTE_WHEN_DUE if self._due.max() >= 0 else 1),
        )

    def _reluctance(self, configuration: Configuration) -> Floats:
        arrays = self._arrays
        if arrays.ordering:
            return -configuration.crowding * arrays.hands / arrays.hands.max()
        return _RELUCTANCE * (arrays.costs - 1.0) * arrays.parallel

    def _deadline_bounds(self, bounds: Bounds) -> tuple[Ints, Floats]:
        """The work that the rules hold to the first so many stations must fit there."""
        stations = np.unique(self._due[self._due >= 0])
        stations = stations[:: len(stations) // _MOST_DEADLINES + 1]
        by_model = bounds.weights[: bounds.plain][bounds.price_of[: bounds.plain] == EQUAL]
        return stations, by_model.mean(axis=0) * ((self._due >= 0) & (self._due <= stations[:, None]))


def _deadlines(arrays: Arrays) -> Ints:
    """The last station that each task may have, or -1 for any."""
    due = arrays.rules.last if arrays.u_shaped or arrays.ordering else arrays.blocks.latest()
    return np.where(due < NEVER, due, -1)


def _efforts(arrays: Arrays, capacity: int) -> Floats:
    if not arrays.named:
        return np.zeros((0, 0))
    fits = (arrays.times <= capacity).all(axis=2)
    return np.ascontiguousarray(np.where(fits, arrays.times.mean(axis=2) / max(capacity, 1), BEYOND).T)
