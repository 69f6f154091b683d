"""From priorities and worker types to plans, a population at a time."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from alb.core.blocks import Blocks
from alb.core.checks import Plan
from alb.core.encoding import Floats, Scores
from alb.core.exact import NEVER, Ints
from alb.core.precedence import neighbours, packed
from alb.kernels.precedence import Precedence
from alb.kernels.station import StationRules
from alb.line.instance import LineInstance
from alb.line.solvers.fast.annealing.search import Effort, LocalSearch
from alb.line.solvers.fast.arrays import Arrays as BlockArrays
from alb.line.solvers.fast.arrays import Balance
from alb.line.solvers.fast.first_fit.filling import (
    COST,
    LEFT,
    PEAK,
    STATIONS,
    Arrays,
    Scratch,
    Sequences,
    balance,
    staff,
)
from alb.line.solvers.fast.lowered import Lowered, lowered
from alb.line.solvers.fast.margin_rule import MarginRule
from alb.solvers.sequence import Sequencer

_MOVES_PER_TASK, _MOST_MOVES = 500, 200_000
_BOUNDLESS = np.iinfo(np.int64).max
_HEAT = 0.08  # the first temperature, as a share of the mean task time


class DecodedGenes(NamedTuple):
    """What a genome asks for, a row for each individual."""

    priorities: Floats  # [task]; each row spans at most `Decoder.most_stations`
    types: Ints  # [station]; no columns where there is one type
    limits: Ints  # of stations


class Balances(NamedTuple):
    station_of: Ints  # [row, task]
    worker_at: Ints  # [row, station]
    back: Ints  # [row, task]
    figures: Ints

    @property
    def valid(self) -> Ints:
        return np.flatnonzero(self.figures[:, LEFT] == 0)


class Decoder:
    def __init__(self, instance: LineInstance) -> None:
        self._instance, problem = instance, lowered(instance)
        line, array = problem.line, problem.times.array
        self.problem, self.tasks, self.types = problem, len(line.tasks), len(problem.wages)
        self.most_stations = problem.most_stations
        self.type_genes = self.most_stations if self.types > 1 and not problem.needs else 0
        self.count_genes = int(
            problem.cycle_time is None and (problem.budget if problem.parallel else problem.stations) is None
        )
        self.sequencer = Sequencer(self.tasks, line.arcs, u_shaped=problem.u_shaped)
        self._capacity = -1 if problem.cycle_time is None else problem.longest_cycle
        self._arrays = _arrays(problem)
        spreads = self._arrays.margins.variances.shape[1]
        self._scratch = Scratch(
            placed=np.empty(self.tasks, np.int64),
            waiting=np.empty(self.tasks, np.int64),
            following=np.empty(self.tasks + 1, np.int64),
            bundle=np.empty(self.tasks, np.int64),
            load=np.empty(array.shape[2] + spreads, np.int64),
            trial=np.empty(array.shape[2] + spreads, np.int64),
            loads=np.empty((self.most_stations, self.types, array.shape[2]), np.int64),
            variances=np.empty((self.most_stations, spreads), np.int64),
            state=self._arrays.rules.new_states(1)[0],
        )
        self._ablest = int(np.lexsort((-self._arrays.paces, (array[:, :, 0] == NEVER).sum(axis=1)))[0])
        blocks = Blocks.single(problem.restrictions)
        deadlines = np.minimum(blocks.latest()[list(blocks.block_of)], self._arrays.rules.horizon)
        self._delays = deadlines * (self.most_stations + 1.0)
        names = {"cycle_time": (PEAK, problem.times.ticks.unit), problem.cost_name: (COST, problem.cost_ticks.unit)}
        self._columns = [names[name][0] for name in problem.objectives]
        self._numerators = np.array([float(names[name][1].numerator) for name in problem.objectives])
        self._denominators = np.array([float(names[name][1].denominator) for name in problem.objectives])
        self._all_work = float(self._arrays.work.sum())

    def __call__(self, genes: DecodedGenes) -> Balances:
        """A row that leaves work over gets a second try: the ablest type everywhere, and first what is due first."""
        balances = self._balanced(genes)
        failed = np.flatnonzero(balances.figures[:, LEFT])
        if len(failed) and (self.types > 1 or self.problem.restrictions.allowed):
            types = np.full((len(failed), self.type_genes), self._ablest)
            again = self._balanced(DecodedGenes(genes.priorities[failed] - self._delays, types, genes.limits[failed]))
            for whole, part in zip(balances, again, strict=True):
                whole[failed[again.valid]] = part[again.valid]
            failed = np.flatnonzero(balances.figures[:, LEFT])
        if len(failed):
            balances.figures[failed, PEAK] = self.problem.longest_cycle
            balances.figures[failed, COST] = min(self.most_stations * max(self.problem.prices), NEVER)
        return balances

    def scores(self, balances: Balances) -> Scores:
        objectives = balances.figures.take(self._columns, axis=1) * self._numerators / self._denominators
        return Scores(objectives, balances.figures[:, LEFT] / self._all_work)

    def plan(self, station_of: Ints, worker_at: Ints, back: Ints) -> Plan:
        stations = self.most_stations if self.problem.staff_all else station_of.max() + 1
        return self.problem.plan_of(station_of.tolist(), worker_at[:stations].tolist(), (back > 0).tolist())

    def improved(self, genes: DecodedGenes, rng: np.random.Generator) -> tuple[Ints, DecodedGenes]:
        """The rows that local search improves, and genes for their new plans: priorities are minus the stations."""
        now = self(genes)
        rows = np.array(
            [row for row in now.valid if self._tightened(Balances(*(part[row] for part in now)), rng)], np.int64
        )
        used = now.figures[rows, STATIONS]
        types = np.where(
            np.arange(self.type_genes) < used[:, None], now.worker_at[rows, : self.type_genes], genes.types[rows]
        )
        return rows, DecodedGenes(-now.station_of[rows].astype(np.float64), types, used)

    def _tightened(self, plan: Balances, rng: np.random.Generator) -> bool:
        """Aim one step beyond a plan: a shorter cycle, else a cheaper worker, else a station less."""
        stations, capacity = int(plan.figures[STATIONS]), self.problem.longest_cycle
        if self._capacity < 0 and "cycle_time" in self.problem.objectives:
            capacity = int(plan.figures[PEAK]) - 1
            if capacity < self.problem.least_cycle(stations):
                return False
            if rng.random() < 0.5 and not self.problem.parallel:
                # Selection makes the workers as cheap as the present cycle allows, which can bar every shorter one.
                plan.worker_at[:] = self._ablest
        elif self.problem.needs or not self._cheapen(plan.worker_at[:stations], rng):
            stations -= 1
            if stations < self.problem.least_stations(capacity):
                return False
        arrays, search = self._local_search
        station_of = np.minimum(arrays.by_block(plan.station_of), stations - 1)
        start = Balance.of(arrays, station_of, plan.worker_at[:stations], arrays.by_block(plan.back))
        effort = Effort(min(_MOVES_PER_TASK * self.tasks, _MOST_MOVES), _HEAT, rng)
        if (fitted := search.fitted(start, capacity, NEVER if self.problem.needs else start.cost, effort)) is None:
            return False
        plan.station_of[:], plan.worker_at[:stations] = arrays.by_task(fitted.station_of), fitted.worker_at
        plan.figures[STATIONS] = stations
        return True

    @cached_property
    def _local_search(self) -> tuple[BlockArrays, LocalSearch]:
        arrays = BlockArrays.of(self._instance, self.problem.prices)
        return arrays, LocalSearch(arrays)

    def _cheapen(self, types: Ints, rng: np.random.Generator) -> bool:
        """Give one station, drawn at random, a cheaper type if there is one."""
        station, prices = rng.integers(len(types)), self._arrays.prices
        cheaper = np.flatnonzero(prices < prices[types[station]])
        if len(cheaper):
            types[station] = rng.choice(cheaper)
        return len(cheaper) > 0

    def _balanced(self, genes: DecodedGenes) -> Balances:
        orders, back = self.sequencer.with_legs(genes.priorities)
        station_of, figures = np.empty_like(orders), np.zeros((len(orders), LEFT + 1), np.int64)
        worker_at = np.empty((len(orders), self.most_stations), np.int64)
        sequences = Sequences(orders, back, *map(np.ascontiguousarray, (genes.types, genes.limits)))
        balance(self._arrays, self._scratch, sequences, self._capacity, station_of, figures)
        staff(self._arrays, self._scratch, self._capacity, station_of, worker_at, figures)
        return Balances(station_of, worker_at, back, figures)


def _arrays(problem: Lowered) -> Arrays:
    line, array, rules = problem.line, problem.times.array, StationRules.of(problem.restrictions)
    due = neighbours(
        rules.horizon, ((last, task) for task, last in enumerate(rules.last.tolist()) if last < rules.horizon)
    )
    totals = np.where(array == NEVER, problem.fastest, array).sum(axis=1).max(axis=1)
    return Arrays(
        array,
        np.array(problem.prices, np.int64),
        1 / np.maximum(totals, 1),
        problem.fastest.max(axis=1) + 1,
        Precedence.of(len(line.tasks), line.arcs),
        rules,
        rules.concerned() | bool(problem.margins or problem.needs),
        *packed(due),
        problem.staff_all,
        int(problem.fastest.max()),
        MarginRule.of(problem.margins),
        np.array(problem.needs, np.int64),
        problem.budget or _BOUNDLESS,
    )
