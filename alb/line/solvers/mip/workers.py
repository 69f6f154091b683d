"""The SCIP model. Tasks go to workers and workers are ordered, so loads and costs need no products of variables."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, permutations
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from alb.core.checks import Plan, known
from alb.core.errors import InputError
from alb.core.formulation import Staged, Term
from alb.core.precedence import neighbours
from alb.line.instance import LineInstance
from alb.line.solvers.fast.workers.arrays import Compiled
from alb.solvers.assignment import Assignment
from alb.solvers.rule_constraints import RuleConstraints, refuse_untranslated

MOST_ROWS = 500_000


class WorkersModel(Staged):
    def __init__(self, problem: LineInstance) -> None:
        refuse_untranslated(problem.restrictions)
        self._compiled, self.model = Compiled.of(problem), Model()
        self._arrays = arrays = self._compiled.arrays
        workers, blocks, _ = arrays.times.shape
        if (rows := (blocks + len(self._compiled.blocks.arcs) + workers) * workers**2) > MOST_ROWS:
            raise InputError(
                f"algo=mip would need a model of about {rows:,} constraints, and its limit is {MOST_ROWS:,}. "
                "Use algo=auto for a line of this size"
            )
        quickest = arrays.times.min(axis=0)
        lows = np.maximum(quickest.max(axis=0), -(-quickest.sum(axis=0) // workers))
        highs = arrays.times.sum(axis=1).max(axis=0)
        self._peaks = [self.model.addVar("", "I", int(low), int(high)) for low, high in zip(lows, highs, strict=True)]
        self._cost = self.model.addVar(
            "cost", "I", int(arrays.costs.min(axis=0).sum()), int(arrays.costs.max(axis=0).sum())
        )
        cycle = quicksum(int(part) * peak for part, peak in zip(arrays.mix, self._peaks, strict=True))
        self.terms = {"cycle_time": Term(cycle, self._compiled.units[0])}
        if problem.model.task_costs:
            self.terms["cost"] = Term(self._cost, self._compiled.units[2])

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        arrays, model = self._arrays, self.model
        allowed = (arrays.unable == 0) & (arrays.mixed <= ceilings.get("cycle_time", arrays.mixed.max()))
        self._does = [
            {worker: model.addVar(f"x_{block}_{worker}", "B") for worker in np.flatnonzero(column).tolist()}
            for block, column in enumerate(allowed.T)
        ]
        for does in self._does:
            model.addCons(quicksum(does.values()) == 1)
        self._order_workers(checkpoint)
        self._keep_precedence(checkpoint)
        self._keep_rules(checkpoint)
        costs = []
        for worker in range(len(allowed)):
            checkpoint()
            own = [(block, does[worker]) for block, does in enumerate(self._does) if worker in does]
            costs += [int(arrays.costs[worker, block]) * x for block, x in own]
            for times, peak in zip(arrays.times[worker].T.tolist(), self._peaks, strict=True):
                model.addCons(quicksum(times[block] * x for block, x in own) <= peak)
        model.addCons(quicksum(costs) == self._cost)

    def plan(self, value: Callable[[Any], float]) -> Plan:
        workers = range(len(self._arrays.costs))
        place = np.array([sum(round(value(self._ahead[v, w])) for v in workers if v != w) for w in workers])
        owner = [max(does, key=lambda worker: value(does[worker])) for does in self._does]
        return self._compiled.plan(place[owner], np.argsort(place))

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        station_of, worker_at = self._compiled.positions(plan)
        arrays, owners = self._arrays, worker_at[station_of]
        yield from ((self._ahead[pair], 1.0) for pair in combinations(worker_at.tolist(), 2))
        yield from ((does[w], 1.0) for does, w in zip(self._does, owners.tolist(), strict=True) if w in does)
        for station, (worker, each) in enumerate(zip(worker_at.tolist(), plan["stations"], strict=True)):
            yield from self._rules.start(worker, known(self._compiled.problem.line, each["tasks"]))
            if self._numbered:
                yield self._stands[worker][station], 1.0
        if self._numbered:
            yield from self._numbered.start(plan)
        loads = [arrays.times[worker, owners == worker].sum(axis=0) for worker in worker_at]
        yield from zip(self._peaks, np.max(loads, axis=0).tolist(), strict=True)
        yield self._cost, int(arrays.costs[owners, np.arange(len(owners))].sum())

    def _order_workers(self, checkpoint: Callable[[], None]) -> None:
        """`ahead[v, w]` is 1 if v's station comes before w's: a linear order has no cycles of two or three."""
        model, workers = self.model, range(len(self._arrays.costs))
        self._ahead = ahead = {(v, w): model.addVar(f"d_{v}_{w}", "B") for v, w in permutations(workers, 2)}
        for u, v in combinations(workers, 2):
            checkpoint()
            model.addCons(ahead[u, v] + ahead[v, u] == 1)
            for w in workers[v + 1 :]:
                model.addCons(ahead[u, v] + ahead[v, w] + ahead[w, u] <= 2)
                model.addCons(ahead[v, u] + ahead[w, v] + ahead[u, w] <= 2)

    def _keep_precedence(self, checkpoint: Callable[[], None]) -> None:
        arcs, does = self._compiled.blocks.arcs, self._does
        successors = neighbours(len(does), arcs)
        for first, second in arcs:
            checkpoint()
            for v, x in does[first].items():
                for w, y in does[second].items():
                    if v != w:
                        self.model.addCons(x + y <= 1 + self._ahead[v, w])
                # Implied, but much tighter: whoever does both ends of a path does its middle too.
                for third in successors[second][:3]:
                    if v in does[third]:
                        self.model.addCons(x + does[third][v] <= 1 + does[second].get(v, 0))

    def _keep_rules(self, checkpoint: Callable[[], None]) -> None:
        """Unless a rule cares for the stations' numbers, a worker stands for a station."""
        model, blocks, restrictions = self.model, self._compiled.blocks, self._compiled.problem.restrictions
        workers = range(len(self._arrays.costs))
        self._rules, self._numbered = RuleConstraints(model, restrictions), None
        if restrictions.last_opening < 0:
            for worker in workers if restrictions.rules else ():
                self._rules.keep(worker, [quicksum([self._does[block].get(worker, 0)]) for block in blocks.block_of])
            return
        self._numbered = Assignment(model, restrictions, len(workers), checkpoint=checkpoint)
        self._stands = [[model.addVar(vtype="B") for _ in workers] for _ in workers]  # [worker][station]
        for worker, stands in enumerate(self._stands):
            checkpoint()
            place = quicksum(self._ahead[other, worker] for other in workers if other != worker)
            model.addCons(quicksum(stands) == 1)
            model.addCons(quicksum(station * there for station, there in enumerate(stands)) == place)
            for does, (task, *_) in zip(self._does, blocks.members, strict=True):
                for station in workers if worker in does else ():
                    model.addCons(does[worker] + stands[station] <= 1 + self._numbered.at(task, station))
