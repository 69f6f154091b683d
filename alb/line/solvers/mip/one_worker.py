"""The SCIP model. The objectives' ceilings set the number of stations, each task's window and the capacity rows."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from pyscipopt import Model, quicksum

from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.exact import NEVER
from alb.core.formulation import Staged, Term
from alb.line.instance import LineInstance
from alb.line.solvers.fast.lowered import lowered
from alb.line.solvers.mip.margins import MarginHandler, Post
from alb.line.solvers.mip.moves import Moves
from alb.line.solvers.windows import places_within
from alb.solvers.assignment import Assignment, refuse_if_huge
from alb.solvers.rule_constraints import refuse_untranslated

MOST_TASKS = 2000
_STEPS = 20_000  # in the longest cycle time, where times are uncertain


class OneWorkerModel(Staged):
    def __init__(self, instance: LineInstance) -> None:
        problem = lowered(instance)
        if len(problem.line.tasks) > MOST_TASKS:
            raise InputError(f"algo=mip takes at most {MOST_TASKS:,} tasks. Use algo=auto for a line of this size")
        refuse_untranslated(problem.restrictions)
        self._problem, self.model = problem, Model()
        most, longest, prices = problem.most_stations, problem.longest_cycle, problem.prices
        # Ticks that hold a margin to six decimals are too fine for SCIP. Its rows then count in steps of many ticks.
        grains = max(1, longest // problem.grain // _STEPS) if problem.margins else 1
        self._step = step = grains * problem.grain
        shortest = min(problem.least_cycle(most), longest)
        self._cycle = self.model.addVar("cycle_time", "I", shortest // step, -(-longest // step))
        least = min(problem.least_stations(longest), most)
        self._cost = self.model.addVar(
            "cost", "I", least * min(prices), min(most * max(prices), problem.budget or NEVER)
        )
        terms = {
            "cycle_time": Term(
                grains * self._cycle, problem.times.ticks.value(problem.grain), rough=bool(problem.margins)
            ),
            problem.cost_name: Term(self._cost, problem.cost_ticks.unit),
        }
        if problem.model.today:
            terms["moves"] = Term(self.model.addVar("moves", "I", 0, problem.model.move_limit))
        self._all_terms = terms
        self.terms = {name: terms[name] for name in problem.objectives}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        problem, stations = self._problem, self._problem.most_stations
        self._capacity = min(problem.longest_cycle, ceilings.get("cycle_time", NEVER) * problem.grain)
        if problem.cost_name in ceilings and min(problem.prices) > 0 and not problem.staff_all:
            stations = max(1, min(stations, ceilings[problem.cost_name] // min(problem.prices)))
        if homes := problem.model.today:  # a station that is not one of today's holds a new task or a moved one
            fresh = homes.numbers.count(-1) + min(problem.model.move_limit, ceilings.get("moves", NEVER))
            stations = min(stations, problem.restrictions.last_opening + 2 + max(homes.numbers) + fresh)
        array = problem.times.array
        if problem.parallel and (operators := min(ceilings.get("operators", NEVER), problem.budget or NEVER)) > 0:
            # Shared out among the numbers of operators, the tasks would otherwise seem to take far less.
            work = int(array[0].sum(axis=0).max())
            self.model.addCons(quicksum([self._cycle]) >= min(work // operators, self._capacity) // self._step)
        self._sizes = problem.margins.sizes(array, self._capacity) if problem.margins else array
        windows = places_within(problem.model, self._sizes, stations, self._capacity)
        refuse_if_huge((sum(map(len, windows)) + stations) * len(problem.wages))
        self._assignment = Assignment(
            self.model, problem.restrictions, stations, u_shaped=problem.u_shaped, places=windows, checkpoint=checkpoint
        )
        self._hire(stations)
        self._shares: dict[tuple[int, int, int], Any] = {}  # task, station and type
        posts: list[Post] = []
        for station in range(stations):
            checkpoint()
            self._limit_loads(station, done := self._share_out(station))
            posts += map(Post, range(len(done)), done, self._hired[station])
        for post in posts if problem.needs else ():
            if post.worker:
                long_tasks = (does for task, does in post.does.items() if problem.needs[task] == post.worker)
                self.model.addCons(post.hired <= quicksum(long_tasks))
        if problem.margins:
            cycle = self._cycle if "cycle_time" in self.terms and not problem.any_plan_will_do else None
            MarginHandler(posts, array, problem.margins, self._capacity, cycle, self._step).include_in(self.model)
        self._moves = homes and Moves(self._assignment, homes, self._all_terms["moves"].expression, checkpoint)

    def plan(self, value: Callable[[Any], float]) -> Plan:
        station_of, back = self._assignment.read(value)
        used = self._hired if self._problem.staff_all else self._hired[: max(station_of) + 1]
        worker_at = [max(range(len(hired)), key=lambda worker: value(hired[worker])) for hired in used]
        return self._problem.plan_of(station_of, worker_at, back)

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        problem, peak, cost = self._problem, 0, 0
        yield from self._assignment.start(plan)
        for number, (station, hired) in enumerate(zip(plan["stations"], self._hired, strict=False)):
            worker = problem.worker_of(station)
            tasks = [problem.line.index[task] for task in station["tasks"]]
            yield hired[worker], 1.0
            yield from ((self._shares[key], 1.0) for task in tasks if (key := (task, number, worker)) in self._shares)
            loads = problem.times.array[worker, tasks].sum(axis=0)
            if margins := problem.margins:
                loads += [margins.ticks(variance, worker) for variance in margins.variances[tasks].sum(axis=0)]
            peak = max(peak, int(loads.max()))
            cost += problem.prices[worker]
        yield self._cycle, max(peak // self._step, self._cycle.getLbOriginal())
        yield self._cost, cost
        if self._moves:
            at = {task: number for number, station in enumerate(plan["stations"]) for task in station["tasks"]}
            yield from self._moves.start([at[task] for task in problem.line.tasks])

    def _hire(self, stations: int) -> None:
        """A station has at most one worker, and those with a worker come first."""
        model, prices = self.model, self._problem.prices
        self._hired = [
            [model.addVar(f"y_{at}_{worker}", "B") for worker in range(len(prices))] for at in range(stations)
        ]
        needed = self._problem.least_stations(self._capacity)
        for station, hired in enumerate(self._hired):
            model.addCons(quicksum(hired) == 1 if station < needed else quicksum(hired) <= 1)
        for hired, after in pairwise(self._hired[needed:]):
            model.addCons(quicksum(after) <= quicksum(hired))
        model.addCons(
            self._cost == quicksum(p * y for hired in self._hired for p, y in zip(prices, hired, strict=True))
        )

    def _share_out(self, station: int) -> list[dict[int, Any]]:
        """For each type, the tasks that it might do here, with an expression that is 1 if it does."""
        array, hired = self._sizes, self._hired[station]
        done: list[dict[int, Any]] = [{} for _ in hired]
        for task in range(array.shape[1]):
            if not self._assignment.can_be(task, station):
                continue
            here = self._assignment.at(task, station)
            able = [worker for worker in range(len(hired)) if array[worker, task].max() <= self._capacity]
            if len(able) == 1:
                done[able[0]][task] = here
            else:
                for worker in able:
                    share = self.model.addVar(f"z_{task}_{station}_{worker}", "B")
                    done[worker][task] = self._shares[task, station, worker] = share
                self.model.addCons(quicksum(done[worker][task] for worker in able) == here)
            for worker in able:
                self.model.addCons(done[worker][task] <= hired[worker])
        return done

    def _limit_loads(self, station: int, done: list[dict[int, Any]]) -> None:
        array = self._sizes
        for model in range(array.shape[2]):
            loads = [
                quicksum(int(array[worker, task, model]) // self._step * does for task, does in tasks.items())
                for worker, tasks in enumerate(done)
            ]
            for load, hired in zip(loads, self._hired[station], strict=True):
                self.model.addCons(load <= self._capacity // self._step * hired)
            if "cycle_time" in self.terms:
                self.model.addCons(quicksum(loads) <= self._cycle)
