"""The SCIP model. Only where a worker stands matters, so tasks are tied to stations and not to workers."""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from alb.core.checks import Plan
from alb.core.formulation import Staged, Term
from alb.problems.helpers.arrays import Compiled, Layout
from alb.problems.helpers.instance import HelpersInstance
from alb.solvers.assignment import Assignment, refuse_if_huge


class HelpersModel(Staged):
    """Tasks and workers are numbered as in `Arrays`."""

    def __init__(self, problem: HelpersInstance) -> None:
        self._compiled, self.model = Compiled.of(problem), Model()
        self._arrays = arrays = self._compiled.arrays
        self._floors = self._compiled.floors()
        refuse_if_huge(min(self._floors, default=1) * (2 * len(arrays.times) + len(arrays.salary)))
        most = max(self._floors, default=1) * arrays.station_cost + len(arrays.times) * arrays.helper_cost
        self._cost = self.model.addVar(
            "cost", "I", min(self._floors.values(), default=0), most + int(arrays.salary.sum())
        )
        self.terms = {"cost": Term(self._cost, self._compiled.unit)}

    def complete(self, ceilings: Mapping[str, int], checkpoint: Callable[[], None]) -> None:
        arrays, model = self._arrays, self.model
        counts = [count for count, floor in self._floors.items() if floor <= ceilings.get("cost", floor)]
        stations = max(counts, default=1)
        refuse_if_huge(stations * (2 * len(arrays.times) + len(arrays.salary)))
        self._assignment = Assignment(model, self._compiled.problem.restrictions, stations, checkpoint=checkpoint)
        self._open = [model.addVar(f"u_{at}", "B", lb=int(at < min(counts, default=1))) for at in range(stations)]
        for earlier, later in pairwise(self._open):
            model.addCons(later <= earlier)
        self._posts = [[model.addVar(f"y_{w}_{at}", "B") for w in range(len(arrays.salary))] for at in range(stations)]
        for posts in zip(*self._posts, strict=True):
            model.addCons(quicksum(posts) <= 1)
        self._helps: dict[tuple[int, int], Any] = {}  # task and station
        for station in range(stations):
            checkpoint()
            self._fill(station)
        helpers = quicksum(self._helps.values())
        salaries = quicksum(int(pay) * y for posts in self._posts for pay, y in zip(arrays.salary, posts, strict=True))
        model.addCons(
            self._cost == arrays.station_cost * quicksum(self._open) + salaries + arrays.helper_cost * helpers
        )
        # The relaxation would hire fractions of helpers, and counting knows better.
        needed = [self._compiled.helpers_needed(count) or 0 for count in range(1, stations + 1)]
        is_last = [earlier - later for earlier, later in pairwise([*self._open, 0])]
        model.addCons(helpers >= quicksum(need * last for need, last in zip(needed, is_last, strict=True)))

    def plan(self, value: Callable[[Any], float]) -> Plan:
        station_of = np.array(self._assignment.read(value)[0])[self._compiled.tasks]
        helped = [key in self._helps and value(self._helps[key]) > 0.5 for key in enumerate(station_of.tolist())]
        posted = np.array([[value(post) > 0.5 for post in posts] for posts in self._posts])
        post_of = np.where(posted.any(axis=0), posted.argmax(axis=0), -1)
        return self._compiled.plan(Layout(station_of, np.array(helped, np.int64), post_of))

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        problem = self._compiled.problem
        task_number, worker_number = np.argsort(self._compiled.tasks), np.argsort(self._compiled.workers)
        yield from self._assignment.start(plan)
        for at, (station, is_open, posts) in enumerate(zip(plan["stations"], self._open, self._posts, strict=False)):
            yield is_open, 1.0
            yield from ((posts[worker_number[problem.workers.index(worker)]], 1.0) for worker in station["crew"])
            keys = [(int(task_number[problem.line.index[task]]), at) for task in station["helped"]]
            yield from ((self._helps[key], 1.0) for key in keys if key in self._helps)
        yield self._cost, float(problem.check(plan).objectives["cost"] / self._compiled.unit)

    def _fill(self, station: int) -> None:
        arrays, model, posts, is_open = self._arrays, self.model, self._posts[station], self._open[station]
        numbers = enumerate(self._compiled.tasks.tolist())
        here = {t: self._assignment.at(task, station) for t, task in numbers if self._assignment.can_be(task, station)}
        helps = {task: model.addVar(f"z_{task}_{station}", "B") for task in here if arrays.savings[task].any()}
        self._helps |= {(task, station): z for task, z in helps.items()}
        for task, x in here.items():
            model.addCons(x <= is_open)
            model.addCons(x <= quicksum(posts[worker] for worker in np.flatnonzero(arrays.skilled[task])))
            if task in helps:
                model.addCons(helps[task] <= x)
        for times, savings in zip(arrays.times.T.tolist(), arrays.savings.T.tolist(), strict=True):
            load = quicksum(times[t] * x for t, x in here.items()) - quicksum(savings[t] * z for t, z in helps.items())
            model.addCons(load <= arrays.cycle * is_open)
        if station >= arrays.pinned.max():  # only a station before a pin is ever worth leaving empty
            model.addCons(quicksum(posts) >= is_open)
        settings, helpers = self._compiled.problem.settings, quicksum(helps.values())
        if settings.max_assignments is not None:
            model.addCons(quicksum(here.values()) + helpers <= arrays.max_assignments * is_open)
        if settings.max_people is not None:
            model.addCons(quicksum(posts) + helpers <= arrays.max_people * is_open)
