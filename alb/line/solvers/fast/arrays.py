"""A line with one worker a station as the beam and the local search take it, and a plan as they give it back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alb.core.blocks import Blocks
from alb.core.exact import NEVER, Floats, Ints
from alb.core.primitives import Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Shortcut
from alb.kernels.station import StationRules
from alb.line.instance import LineInstance, cached_for
from alb.line.model import EITHER, NOBODY, Station, Turn
from alb.line.solvers.evaluator import paces_of
from alb.line.solvers.fast.lowered import lowered
from alb.line.solvers.fast.margin_rule import MarginRule
from alb.line.solvers.fast.margins import Margins
from alb.line.solvers.fast.ordering import BACKWARD, FORWARD, Ordering
from alb.line.solvers.fast.setup_bounds import least_pair_loads, with_setups
from alb.line.solvers.matching import NONE, matched
from alb.line.solvers.search.search import Search, search_for


@dataclass(frozen=True)
class Arrays:
    """The search's tasks are the line's blocks, so every arc leads to a higher number. Stations count from 0."""

    times: Ints  # [worker, task, model] in ticks; NEVER where the worker cannot do the task
    costs: Ints  # of a station with that worker. With a limit on stations, the cheapest costs 0.
    restrictions: Restrictions
    blocks: Blocks
    stations: int | None = None
    u_shaped: bool = False
    named: bool = False  # each worker stands at one station at most; otherwise workers are types
    budget: int | None = None  # the most that a plan may cost
    margins: Margins | None = None
    needs: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # as in `Lowered`
    ordering: Ordering | None = None  # with it, a worker stands for a crew, and the times only bound a load

    search: Search | None = None  # the general one, which times and anneals the stations where there is an ordering
    parallel: bool = False  # a worker stands for a number of copies
    homes: Ints | None = None  # where moves count, each task's station today, or NONE
    most_moves: int = 0

    @classmethod
    def of(cls, instance: LineInstance, costs: Sequence[int], *, counting_moves: bool = True) -> "Arrays":
        problem, today = lowered(instance), instance.model.today if counting_moves else None
        if problem.model.is_ordered:
            return cls._ordered(instance, _crews_of(instance)[-1:], costs)
        # Tasks that share a station may lie on different legs of a U, or have different homes. Then they stay apart.
        blocks = (Blocks.single if problem.u_shaped or today else Blocks.of)(problem.restrictions)
        margins = problem.margins and replace(
            problem.margins, variances=blocks.total(problem.margins.variances[None])[0]
        )
        needs = [max(problem.needs[task] for task in tasks) for tasks in blocks.members if problem.needs]
        return cls(
            blocks.total(problem.times.array),
            np.array(costs, np.int64),
            problem.restrictions,
            blocks,
            problem.station_limit,
            problem.u_shaped,
            problem.named,
            problem.budget,
            margins,
            np.array(needs, np.int64),
            parallel=problem.parallel,
            homes=np.array(today.numbers)[[tasks[0] for tasks in blocks.members]] if today else None,
            most_moves=problem.model.move_limit if today else 0,
        )

    @classmethod
    def with_crews(cls, problem: LineInstance) -> "Arrays":
        """A station costs as much as it has operators. One that a rule may leave empty can do without any."""
        crews = [range(0)] * (problem.restrictions.last_opening >= 0) + _crews_of(problem)
        return replace(cls._ordered(problem, crews, list(map(len, crews))), stations=lowered(problem).most_stations)

    @classmethod
    def _ordered(cls, problem: LineInstance, crews: list[range], costs: Sequence[int]) -> "Arrays":
        """Tasks that share a station need not follow each other, so they stay apart."""
        ordering = _ordering_of(problem)._replace(crews=np.array([(crew.start, crew.stop) for crew in crews], np.int64))
        able = np.array([np.isin(ordering.sides, [EITHER, *crew]) & bool(crew) for crew in crews])
        times, restrictions = np.where(able[:, :, None], ordering.times, NEVER), problem.restrictions
        arrays = cls(
            times, np.array(costs, np.int64), restrictions, Blocks.single(restrictions), problem.model.most_stations
        )
        return replace(arrays, ordering=ordering, search=search_for(problem))

    @cached_property
    def hands(self) -> Ints:
        """[worker]: how many share a station's tasks, and at least 1."""
        return np.maximum(np.diff(self.ordering.crews)[:, 0], 1) if self.ordering else np.ones(self.workers, np.int64)

    @cached_property
    def least_pair_loads(self) -> Floats:
        assert self.ordering
        return least_pair_loads(self.ordering, self.blocks)

    def room(self, capacity: int) -> int:
        """What the setups leave of the capacity at best."""
        return capacity - self.ordering.overhead if self.ordering else capacity

    def peaks(self, station_of: Ints, worker_at: Ints, turns: "WorkOrder | None") -> Ints:
        """Each station's highest load."""
        if self.search and turns:
            return paces_of(self.search.tables, turns.stations(self, station_of, len(worker_at))).astype(np.int64)
        return self.loads(station_of, worker_at).max(axis=1)

    def by_block(self, by_task: Ints) -> Ints:
        return by_task[self._leaders]

    def by_task(self, by_block: Ints) -> Ints:
        return by_block[list(self.blocks.block_of)]

    def loads(self, station_of: Ints, worker_at: Ints) -> Ints:
        """[station, model]"""
        loads = np.zeros((len(worker_at), self.times.shape[2]), np.int64)
        np.add.at(loads, station_of, self.times[worker_at[station_of], np.arange(self.tasks)])
        if self.margins:
            variances = np.zeros_like(loads)
            np.add.at(variances, station_of, self.margins.variances)
            loads += self.margin_rule.of_each(variances, worker_at)
        return loads

    def sizes(self, capacity: int) -> Ints:
        """What bounds take for the times: at any station within the capacity, the sizes add up to no more than that."""
        if self.margins and capacity not in self._sizes:
            self._sizes.clear()
            self._sizes[capacity] = np.maximum(self.margins.sizes(self.times, capacity), self._overlong(capacity))
        return self._sizes.get(capacity, self.times)

    def _overlong(self, capacity: int) -> Ints:
        return np.where(self.alone > capacity, self.alone, 0)

    @cached_property
    def _sizes(self) -> dict[int, Ints]:
        return {}

    @cached_property
    def alone(self) -> Ints:
        """[worker, task, model]: the load of a station with only this task. With setups, the least of any with it."""
        if ordering := self.ordering:
            return self.times + ordering.least_lost[:, None]
        if not self.margins:
            return self.times
        workers = (np.full(self.tasks, worker) for worker in range(self.workers))
        return self.times + np.stack([self.margin_rule.of_each(self.margins.variances, each) for each in workers])

    @cached_property
    def margin_rule(self) -> MarginRule:
        return MarginRule.of(self.margins)

    def matched(self, station_of: Ints, stations: int) -> tuple[int, Ints]:
        """The plan's moves, and which of today's stations each of its own is."""
        if self.homes is None:
            return 0, np.full(stations, NONE)
        moves, was = matched(self.homes, station_of[None], stations)
        return int(moves[0]), was[0]

    def fully_staffed(self, worker_at: Ints) -> Ints:
        """The stations that the plan does not use get the named workers who are left, or a type that is free."""
        if self.named:
            return np.append(worker_at, np.setdiff1d(np.arange(self.workers), worker_at))
        unused = self.stations - len(worker_at) if self.stations and not self.costs.min() else 0
        return np.append(worker_at, np.full(unused, self.costs.argmin()))

    @cached_property
    def _leaders(self) -> Ints:
        return np.array([members[0] for members in self.blocks.members])

    @property
    def tasks(self) -> int:
        return self.times.shape[1]

    @property
    def workers(self) -> int:
        return self.times.shape[0]

    def allows(self, shortcut: Shortcut) -> bool:
        # Stations that are filled from the end have no numbers yet, whatever a rule may declare.
        numbered = shortcut is Shortcut.REVERSAL and self.restrictions.last_opening >= 0
        # A longer task need not fit where a shorter one did, and two orders need not join.
        ordered = self.ordering is not None and shortcut in (Shortcut.DOMINANCE, Shortcut.MERGING)
        unmerged = shortcut is Shortcut.MERGING and (self.margins or self.parallel or self.homes is not None)
        return shortcut in self.restrictions.shortcuts and not (numbered or ordered or unmerged)

    @cached_property
    def rules(self) -> StationRules:
        rules = StationRules.of(self.restrictions, self.blocks.members)
        if self.ordering and self.restrictions.allowed:
            # A task is due as soon as anything that waits for it, or for one of its mates.
            groups = Blocks.of(self.restrictions)
            return rules._replace(last=self.by_block(groups.latest()[list(groups.block_of)]))
        return rules

    @cached_property
    def resources(self) -> list[tuple[Ints, int]]:
        """Each resource's amounts, as [1, task, 1], and its limit."""
        limited = (each for each in self.restrictions.all(Resource) if each.limit)
        return [(self.blocks.total(each.amounts[None, :, None]), each.limit) for each in limited]

    @cached_property
    def most_stations(self) -> int:
        """No plan needs more: after the last opening, no station need be empty."""
        enough = self.restrictions.last_opening + 1 + self.tasks
        return enough if self.stations is None else min(enough, self.stations)

    @cached_property
    def most_cost(self) -> int:
        return min(self.most_stations * int(self.costs.max()), self.budget or NEVER + 1)

    @cached_property
    def most_load(self) -> int:
        everything = int(np.where(self.times == NEVER, 0, self.times).sum(axis=1).max())
        if self.ordering:
            return everything + self.tasks * int(self.ordering.setups[[FORWARD, BACKWARD]].max(initial=0))
        return everything + (self.margins.widest if self.margins else 0)

    @cached_property
    def least_load(self) -> int:
        """The longest task, in the best hands."""
        return int(self.alone.max(axis=2).min(axis=0).max())

    @cached_property
    def fastest(self) -> Ints:
        """[task, model], by whoever is fastest."""
        return self.times.min(axis=0)


class WorkOrder(NamedTuple):
    """The order of work, where it matters."""

    order: Ints  # the tasks station by station, each after its predecessors and its operator's earlier tasks
    operator_of: Ints

    def stations(self, arrays: Arrays, station_of: Ints, count: int) -> list[Station]:
        assert arrays.search
        turns: list[list[Turn]] = [[] for _ in range(count)]
        places, operators, positions = station_of.tolist(), self.operator_of.tolist(), arrays.search.tables.positions
        for block in self.order.tolist():
            turns[places[block]].append(Turn(arrays.blocks.members[block][0], operators[block]))
        working = ({turn.position for turn in own} for own in turns)
        crews = (tuple(0 if at in own else NOBODY for at in range(positions)) for own in working)
        return list(map(Station, map(tuple, turns), crews))


@dataclass(frozen=True)
class Balance:
    station_of: Ints
    worker_at: Ints
    peak: int  # the highest load
    cost: int
    back: Ints  # 1 for a task on the return leg of a U
    moves: int = 0
    turns: WorkOrder | None = None

    @classmethod
    def of(
        cls, arrays: Arrays, station_of: Ints, worker_at: Ints, back: Ints | None = None, turns: WorkOrder | None = None
    ) -> "Balance":
        """Without `back`, tasks go on the way out where they can."""
        if back is None:
            back = np.zeros_like(station_of)
            if arrays.u_shaped:
                back += arrays.by_block(
                    np.array(arrays.restrictions.line.return_leg(arrays.by_task(station_of).tolist()))
                )
        peak = int(arrays.peaks(station_of, worker_at, turns).max())
        moves = 0 if arrays.homes is None else arrays.matched(station_of, len(worker_at))[0]
        return cls(station_of, worker_at, peak, int(arrays.costs[worker_at].sum()), back, moves, turns)

    @classmethod
    def in_order(cls, arrays: Arrays, stations: Sequence[Station]) -> "Balance":
        """The inverse of `stations`. Operators who are alike are numbered as they first appear."""
        assert arrays.ordering
        turns = []
        for at, station in enumerate(stations):
            working = (
                range(2)
                if arrays.search and arrays.search.model.sides
                else dict.fromkeys(each.position for each in station.turns)
            )
            turns += [(arrays.blocks.block_of[task], list(working).index(own), at) for task, own, _ in station.turns]
        order, operators, places = np.array(turns, np.int64).T.copy()
        fully_staffed, listed = np.full(len(stations), arrays.workers - 1), order.argsort()
        balance = cls.of(arrays, places[listed], fully_staffed, turns=WorkOrder(order, operators[listed]))
        return balance.with_least_crews(arrays)

    def on(self, arrays: Arrays, own: Arrays) -> "Balance":
        """The same plan in other arrays of the same line."""
        station_of, back = (arrays.by_block(own.by_task(each)) for each in (self.station_of, self.back))
        return Balance.of(arrays, station_of, self.worker_at, back)

    def priced(self, arrays: Arrays) -> "Balance":
        """The same plan in arrays with the same blocks and workers."""
        return replace(self, cost=int(arrays.costs[self.worker_at].sum()))

    def with_least_crews(self, arrays: Arrays) -> "Balance":
        """Each station gets the smallest of the arrays' crews that has its operators."""
        assert arrays.ordering
        assert self.turns
        (first, end), operators = arrays.ordering.crews.T, self.turns.operator_of[:, None]
        lacking = np.zeros((len(self.worker_at), arrays.workers), bool)
        np.logical_or.at(lacking, self.station_of, (operators < first) | (operators >= end))
        return replace(self, worker_at=lacking.argmin(axis=1)).priced(arrays)

    def stations(self, arrays: Arrays) -> list[Station]:
        assert self.turns
        return self.turns.stations(arrays, self.station_of, len(self.worker_at))


def _crews_of(problem: LineInstance) -> list[range]:
    """The sets of operators that a station may have. The last is all of them."""
    model, most = problem.model, len(problem.model.positions)
    crews = [range(count) for count in range(1, 1 + (most if model.sides else min(most, len(model.line.tasks))))]
    return [range(1, 2), *crews] if model.sides else crews


@cached_for
def _ordering_of(problem: LineInstance) -> Ordering:
    """For the blocks of single tasks. The study of the setups is slow."""
    model, blocks, setups = problem.model, Blocks.single(problem.restrictions), lowered(problem).setups
    tasks = [members[0] for members in blocks.members]
    times, count = model.times.array[0, tasks], len(tasks)
    plain = Ordering(
        times=times,
        crews=np.zeros((0, 2), np.int64),
        sides=np.array(model.sides)[tasks] if model.sides else np.full(count, EITHER),
        alike=times.shape[1] == 1 and not model.sides,
        has_setups=False,
        kinds=np.zeros(count, np.int64),
        setups=np.zeros((4, 1, 1), np.int64),
        least_lost=np.zeros(count, np.int64),
        overhead=0,
        removable=np.ones(count, np.int64),
    )
    return with_setups(plain, setups._replace(kinds=setups.kinds[tasks]), blocks) if setups else plain
