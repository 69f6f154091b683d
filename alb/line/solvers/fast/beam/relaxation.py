"""A line with setups, taken with only the setups that every order has. Where that has no plan, the line has none.

The relaxed line is a classic one, so its search has maximal loads and Jackson's rule, and is far quicker.
"""

from dataclasses import replace

from alb.core.run import Run
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.configurations import configurations
from alb.line.solvers.fast.beam.feasibility import Answer, FeasibilityTest
from alb.line.solvers.team import Team

_MEMORY_SHARE = 0.3


class RelaxingTest(FeasibilityTest):
    """Before it tries to prove a question, it puts that to the relaxed line."""

    def __init__(self, arrays: Arrays, run: Run, team: Team) -> None:
        super().__init__(arrays, run, team, 1 - _MEMORY_SHARE)
        self._line = replace(arrays, ordering=None)
        self._relaxed = FeasibilityTest(self._line, run, team, _MEMORY_SHARE)
        self._passes = configurations(self._line, self._relaxed.tighter_end(arrays.least_load))
        self._plans: list[Balance] = []

    def prove(self, capacity: int, budget: int, effort: int, moves: int = 0) -> Answer:
        relaxed, room, least, before = self._relaxed, self._arrays.room(capacity), 0, self._relaxed.steps
        for turn in range(2):
            if least > budget or any(each.peak <= room and each.cost <= budget for each in self._plans):
                break
            if turn:
                plan, least = relaxed.prove(room, budget, effort // 2)
            else:
                width = max(1, effort // (2000 * self._line.tasks))
                plan, least = relaxed.probe(room, budget, replace(next(self._passes), width=width))
            self._plans += [plan] if plan else []
        self.steps += relaxed.steps - before
        if least > budget:
            return None, least
        plan, own = super().prove(capacity, budget, max(effort // 2, effort - relaxed.steps + before))
        return plan, max(own, least)

    def keep_proofs(self, questions: list[tuple[int, int]]) -> None:
        super().keep_proofs(questions)
        self._relaxed.keep_proofs([(self._arrays.room(capacity), budget) for capacity, budget in questions])
