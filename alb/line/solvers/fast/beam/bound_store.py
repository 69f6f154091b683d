"""The bounds at each capacity that the search has looked at, and the decision when the LP is worth its time."""

from dataclasses import dataclass, replace

from alb.core.exact import Floats, Ints
from alb.line.solvers.fast.arrays import Arrays
from alb.line.solvers.fast.beam.bounds import Bounds
from alb.line.solvers.fast.beam.capacity_bounds import CapacityBounds
from alb.line.solvers.fast.beam.cuts import Cuts, Record
from alb.line.solvers.fast.beam.graph import Graph
from alb.line.solvers.fast.beam.packing import Packing
from alb.line.solvers.fast.beam.state import Guide
from alb.line.solvers.team import Team

_MOST_CACHED = 64
_MOST_TASKS_FOR_LP = 400
# With more tasks than this in a station, the LP rarely beats the plain bound and is slow to price.
_MOST_TASKS_A_STATION = 5.0
_STEPS_BEFORE_LP = 10  # the first one, times the square of the task count. Later ones go by what the last one took
_MOST_WEAK_LPS = 2  # in a row


@dataclass
class _AtCapacity:
    plain: Bounds
    bounds: Bounds  # with the LP's, where that is of use
    steps: int = 0  # that the search has taken here
    solved: bool = False


class BoundStore:
    def __init__(self, arrays: Arrays, graph: Graph, capacities: CapacityBounds, halt: Ints) -> None:
        self._arrays, self._graph, self._capacities, self._halt = arrays, graph, capacities, halt
        self._known: dict[int, _AtCapacity] = {}
        self._steps_before_lp = _STEPS_BEFORE_LP * max(arrays.tasks, 100) ** 2
        self._weak_lps = 0
        # Cuts nearly always pay with named workers, and only sometimes without.
        self._record = Record(caution=1.0 if arrays.named else 4.0)

    def at(self, capacity: int) -> Bounds:
        return self._at(capacity).bounds

    def note_steps(self, capacity: int, steps: int) -> None:
        self._at(capacity).steps += steps

    def strengthen(self, capacity: int, budget: int, steps_ahead: int = 0) -> None:
        """Solve the LP if the search at this capacity takes about as long as that does."""
        arrays, known = self._arrays, self._at(capacity)
        crowded = arrays.tasks > _MOST_TASKS_A_STATION * known.plain.weights[0].sum()
        crowded = crowded and not (arrays.named or arrays.margins)  # their plain bounds are weak
        shared = arrays.ordering and not arrays.ordering.has_setups  # the LP takes a station for one bin
        if known.solved or crowded or shared or arrays.tasks > _MOST_TASKS_FOR_LP:
            return
        if known.steps + steps_ahead <= self._steps_before_lp or self._weak_lps >= _MOST_WEAK_LPS:
            self._inherit(capacity, budget)
            return
        packing, known.solved = Packing(arrays, self._graph, capacity, self._halt), True
        price_list = int(known.plain.price_of[self._tightness(known.plain, budget).argmax()])
        prices = self._capacities.prices[price_list]
        weights, limits = packing.named_weights() if arrays.named else (packing.weights(prices), None)
        self._weak_lps = 0 if self._adopt(known, budget, weights, price_list, limits) else self._weak_lps + 1
        self._steps_before_lp = packing.steps // (8 if arrays.named else 2)
        self._record.steps = packing.steps

    def cuts(self, guide: Guide, team: Team) -> Cuts | None:
        """For a search by this guide, if the LP is of use at its capacity."""
        if self.at(guide.capacity).packed is None:
            return None
        packings = [Packing(self._arrays, self._graph, guide.capacity, self._halt) for _ in range(team.threads)]
        return Cuts(packings, self._capacities.prices[guide.price_of[1]], guide, team, self._record)

    def _at(self, capacity: int) -> _AtCapacity:
        if (known := self._known.pop(capacity, None)) is None:
            plain = Bounds.of(self._arrays, self._capacities, capacity)
            known = _AtCapacity(plain, plain)
        self._known[capacity] = known
        if len(self._known) > _MOST_CACHED:
            del self._known[next(iter(self._known))]
        return known

    def _inherit(self, capacity: int, budget: int) -> None:
        """What no station can hold at a higher capacity, none can hold at this one."""
        higher = [at for at, each in self._known.items() if at > capacity and each.bounds.packed is not None]
        if higher and (known := self._at(capacity)).bounds.packed is None:
            bounds = self._known[min(higher)].bounds
            self._adopt(known, budget, bounds.weights[-1], int(bounds.price_of[-1]), bounds.limits)

    def _adopt(self, known: _AtCapacity, budget: int, weights: Floats, price_list: int, limits: Floats | None) -> bool:
        """Weights that say less than the times do, as from an LP that ran out of steps, would mislead the guide."""
        plain = known.plain
        packed = replace(plain.plus(weights, price_list), packed=len(plain.weights), limits=limits)
        tightness = self._tightness(packed, budget)
        if useful := bool(tightness[-1] >= 0.999 * tightness[: plain.plain].max()):
            known.bounds = packed
        return useful

    def _tightness(self, bounds: Bounds, budget: int) -> Floats:
        return bounds.tightness(self._capacities, budget) * bounds.weigh_every_task(self._capacities)
