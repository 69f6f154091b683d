"""A line with one worker a station as the beam and the local search take it, and a plan as they give it back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.exact import NEVER, Floats, Ints
from alb.core.margins import Margins
from alb.core.one_worker import OneWorkerLine
from alb.core.ordered_line import EITHER, OrderedLine, Turn
from alb.core.primitives import Homes, Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Shortcut
from alb.kernels.margins import MarginRule
from alb.kernels.matching import NONE, matched
from alb.kernels.ordering import BACKWARD, FORWARD, Ordering, time_line
from alb.kernels.station import StationRules
from alb.solvers.ordered.lowering import crews_of, ordering_of
from alb.solvers.ordered.setup_bounds import least_pair_loads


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
    needs: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # as in `OneWorkerLine`
    ordering: Ordering | None = None  # with it, a worker stands for a crew, and the times only bound a load

    @classmethod
    def of(cls, problem: OneWorkerLine, costs: Sequence[int], *, counting_moves: bool = True) -> "Arrays":
        if isinstance(problem, OrderedLine):
            return cls._ordered(problem, crews_of(problem)[-1:], costs)
        restrictions = problem.restrictions
        restrictions = restrictions.without(Homes) if problem.homes and not counting_moves else restrictions
        # Tasks that share a station may lie on different legs of a U, or have different homes. Then they stay apart.
        blocks = (Blocks.single if problem.u_shaped or restrictions.all(Homes) else Blocks.of)(restrictions)
        margins = problem.margins and replace(
            problem.margins, variances=blocks.total(problem.margins.variances[None])[0]
        )
        needs = [max(problem.needs[task] for task in tasks) for tasks in blocks.members if problem.needs]
        return cls(
            blocks.total(problem.times.array),
            np.array(costs, np.int64),
            restrictions,
            blocks,
            problem.station_limit,
            problem.u_shaped,
            problem.named,
            problem.budget,
            margins,
            np.array(needs, np.int64),
        )

    @classmethod
    def with_crews(cls, problem: OrderedLine) -> "Arrays":
        """A station costs as much as it has operators. One that a rule may leave empty can do without any."""
        crews = [range(0)] * (problem.restrictions.last_opening >= 0) + crews_of(problem)
        return replace(cls._ordered(problem, crews, list(map(len, crews))), stations=problem.most_stations)

    @classmethod
    def _ordered(cls, problem: OrderedLine, crews: list[range], costs: Sequence[int]) -> "Arrays":
        """Tasks that share a station need not follow each other, so they stay apart."""
        blocks = Blocks.single(problem.restrictions)
        ordering = ordering_of(problem, blocks, crews)
        able = np.array([np.isin(ordering.sides, [EITHER, *crew]) & bool(crew) for crew in crews])
        times = np.where(able[:, :, None], ordering.times, NEVER)
        return cls(times, np.array(costs, np.int64), problem.restrictions, blocks, problem.stations, ordering=ordering)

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
        if self.ordering and turns:
            return time_line(self.ordering, turns.order, station_of, worker_at, turns.operator_of)[0]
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

    @cached_property
    def homes(self) -> Ints | None:
        """Each task's station today, or NONE. There are none unless moves count."""
        if not (homes := self.restrictions.one(Homes)):
            return None
        return self.by_block(np.array(homes.numbers))

    @cached_property
    def most_moves(self) -> int:
        homes = self.restrictions.one(Homes)
        return homes.limit if homes else 0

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
        return shortcut in self.restrictions.shortcuts and not (numbered or ordered)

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

    def by_station(self, arrays: Arrays, station_of: Ints, stations: int) -> list[list[Turn]]:
        """With the tasks numbered as in the table."""
        turns: list[list[Turn]] = [[] for _ in range(stations)]
        for block in self.order.tolist():
            turns[station_of[block]].append((arrays.blocks.members[block][0], int(self.operator_of[block])))
        return turns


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
    def in_order(cls, problem: OrderedLine, arrays: Arrays, plan: Plan) -> "Balance":
        """From a valid plan. The inverse is `plan_in_order`."""
        stations = enumerate(map(problem.turns_of, plan["stations"]))
        turns = [(arrays.blocks.block_of[task], operator, at) for at, own in stations for task, operator in own]
        order, operators, places = np.array(turns, np.int64).T.copy()
        fully_staffed, listed = np.full(len(plan["stations"]), arrays.workers - 1), order.argsort()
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

    def plan_in_order(self, problem: OrderedLine, arrays: Arrays) -> Plan:
        assert self.turns
        return problem.plan_in_order(self.turns.by_station(arrays, self.station_of, len(self.worker_at)))
