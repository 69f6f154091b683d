"""The rules as SCIP constraints. Each primitive is translated here, once, so the model and the kernels agree."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pyscipopt import quicksum

from alb.core.errors import InputError
from alb.core.primitives import Apart, Kinds, Resource
from alb.core.restrictions import Restrictions
from alb.core.rule import Rule


def refuse_untranslated(restrictions: Restrictions) -> None:
    for rule, _ in restrictions.tests:
        if type(rule).constrain is Rule.constrain:
            raise InputError(f"algo=mip cannot honour the rule {rule.name}, which has no `constrain`. Try algo=auto")


class RuleConstraints:
    """All but the allowed stations, which a model keeps by having no variable for any other."""

    def __init__(self, model: Any, restrictions: Restrictions) -> None:
        self._model, self._restrictions = model, restrictions
        self._present: dict[int, list[tuple[set[int], Any]]] = {}  # by station: a kind's tasks, and its binary

    def keep(self, station: int, here: Sequence[Any]) -> None:
        """`here[task]` is an expression that is 1 if the task is at the station. It is empty if it cannot be."""
        model, restrictions = self._model, self._restrictions
        possible = {task for task, expression in enumerate(here) if any(expression.terms.values())}
        for a, b in restrictions.together:
            if possible & {a, b}:
                model.addCons(here[a] == here[b])
        for apart in restrictions.all(Apart):
            if len(rivals := possible.intersection(apart.tasks)) > 1:
                model.addCons(quicksum(here[task] for task in sorted(rivals)) <= 1)
        for resource in restrictions.all(Resource):
            if resource.amounts[list(possible)].sum() > resource.limit:
                used = quicksum(int(resource.amounts[task]) * here[task] for task in sorted(possible))
                model.addCons(used <= resource.limit)
        for kinds in restrictions.all(Kinds):
            self._limit_kinds(kinds, station, {task: here[task] for task in sorted(possible)})
        for rule in dict.fromkeys(rule for rule, _ in restrictions.tests):
            rule.constrain(model, here, station)

    def start(self, station: int, tasks: Collection[int]) -> Iterator[tuple[Any, float]]:
        """The further binaries that are 1 when the station has these tasks."""
        return ((binary, 1.0) for needing, binary in self._present.get(station, ()) if not needing.isdisjoint(tasks))

    def _limit_kinds(self, kinds: Kinds, station: int, here: dict[int, Any]) -> None:
        needing: dict[Any, set[int]] = {}
        for task in here:
            for kind in kinds.of_task[task]:
                needing.setdefault(kind, set()).add(task)
        if len(needing) <= kinds.most:
            return
        present = [(tasks, self._model.addVar(vtype="B")) for tasks in needing.values()]
        self._model.addCons(quicksum(binary for _, binary in present) <= kinds.most)
        for tasks, binary in present:
            for task in sorted(tasks):
                self._model.addCons(here[task] <= binary)
        self._present.setdefault(station, []).extend(present)
