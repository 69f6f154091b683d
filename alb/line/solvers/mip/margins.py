"""The margins of uncertain times in a SCIP model.

A root in a constraint would hold only within SCIP's tolerances, so a constraint handler tests each station in whole
numbers. It cuts off an overloaded one by a cover inequality. It also separates the extended polymatroid inequalities
of Atamtürk and Narayanan, which describe the convex hull of the root of a sum over binaries.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

from alb.core.exact import Ints
from alb.line.solvers.fast.margins import Margins

_TOLERANCE = 0.5  # in steps
_MOST_ROUNDS = 30  # of separation at the root


class Post(NamedTuple):
    """One station with one worker."""

    worker: int
    does: dict[int, Any]  # by task, a sum of binaries
    hired: Any


class MarginHandler(Conshdlr):
    def __init__(self, posts: list[Post], times: Ints, margins: Margins, capacity: int, cycle: Any, step: int) -> None:
        """`cycle` is the highest load in whole steps of so many ticks, rounded down, or None if it is no objective."""
        self._posts, self._times, self._margins = [post for post in posts if post.does], times, margins
        self._capacity, self._cycle, self._step = capacity, cycle, step
        self._tasks = [np.array(list(post.does)) for post in self._posts]
        self._binaries = [
            [[term[0] for term in each.terms if len(term)] for each in post.does.values()] for post in self._posts
        ]
        self._rounds = 0

    def include_in(self, model: Any) -> None:
        model.includeConshdlr(
            self, "margins", "loads with their margins", enfopriority=-10, chckpriority=-10, sepafreq=0, needscons=False
        )
        # These reason from the constraints that SCIP can see, and would take them for all.
        model.setParams(
            {"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False, "misc/usesymmetry": 0}
            | {"constraints/components/maxprerounds": 0}
        )
        # With SCIP 10's rounding cuts on top of ours, a line of six tasks has lost its optimum.
        model.setParams({"separating/aggregation/freq": -1, "separating/gomory/freq": -1})

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        broken = next(self._cuts(solution, whole=True), None) is not None
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.CONSADDED if self._added(whole=True) else SCIP_RESULT.FEASIBLE}

    def consenfops(self, constraints: Any, *_: Any) -> dict[str, Any]:
        """Without an LP solution, SCIP may have broken a cut that is there already, so it is sent to the LP."""
        broken = next(self._cuts(None, whole=True), None) is not None
        return {"result": SCIP_RESULT.SOLVELP if broken else SCIP_RESULT.FEASIBLE}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        self._rounds += 1
        added = self._rounds <= _MOST_ROUNDS and self._added(whole=False)
        return {"result": SCIP_RESULT.CONSADDED if added else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, *_: Any) -> None:
        """Locks serve dual reductions, which are off."""

    def _added(self, *, whole: bool) -> bool:
        cuts = list(self._cuts(None, whole=whole))
        for cut in cuts:
            self.model.addCons(cut, removable=not whole)
        return bool(cuts)

    def _cuts(self, solution: Any, *, whole: bool) -> Iterator[Any]:
        value = self.model.getSolVal
        cycle = np.inf if self._cycle is None else value(solution, self._cycle)
        for post, tasks, binaries in zip(self._posts, self._tasks, self._binaries, strict=True):
            done = np.array([sum(value(solution, binary) for binary in own) for own in binaries])
            if not (done > 1e-6).any():
                continue
            order, room = np.argsort(-done, kind="stable"), self._capacity // self._step
            for model in range(self._times.shape[2]):
                if whole and self._overloads(inside := tasks[done > 0.5].tolist(), post.worker, model):
                    yield from self._covers(inside, post.worker, model)
                weights = self._weights(tasks[order], post.worker, model)
                load = weights @ done[order]
                if load > room * value(solution, post.hired) + _TOLERANCE:
                    yield self._sum(post, tasks[order], weights) <= room * post.hired
                if load > cycle + _TOLERANCE:
                    yield self._sum(post, tasks[order], weights) <= self._cycle

    def _overloads(self, tasks: list[int], worker: int, model: int) -> bool:
        margin = self._margins.ticks(self._margins.variances[tasks, model].sum(), worker)
        return int(self._times[worker, tasks, model].sum()) + margin > self._capacity

    def _covers(self, tasks: list[int], worker: int, model: int) -> Iterator[Any]:
        """No station with this worker may have all of the fewest of these tasks that overload it."""
        for task in sorted(tasks, key=lambda task: self._times[worker, task, model]):
            if self._overloads(rest := [other for other in tasks if other != task], worker, model):
                tasks = rest
        for post in self._posts:
            if post.worker == worker and all(task in post.does for task in tasks):
                yield quicksum(post.does[task] for task in tasks) <= len(tasks) - 1

    def _weights(self, tasks: Ints, worker: int, model: int) -> Ints:
        """In whole steps, what each task adds to the load of those before it. No set weighs more than its load."""
        margins = np.sqrt(self._margins.squares[worker, tasks, model].cumsum())
        added = self._times[worker, tasks, model] + np.diff(margins, prepend=0.0)
        return np.asarray(added / self._step - 1e-6).astype(np.int64)

    @staticmethod
    def _sum(post: Post, tasks: Ints, weights: Ints) -> Any:
        pairs = zip(tasks.tolist(), weights.tolist(), strict=True)
        return quicksum(weight * post.does[task] for task, weight in pairs if weight)
