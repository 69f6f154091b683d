"""Keeps the proofs that are under way, and gives time to those that look like ending."""

from collections import Counter
from collections.abc import Callable, Collection

from alb.core.exact import Ints
from alb.line.solvers.fast.beam.beam import Outcome
from alb.line.solvers.fast.beam.proof import Proof

Question = tuple[int, ...]  # a capacity, a budget and, where they count, the most moves

_HORIZON = 35  # a proof goes on if it looks like ending within so many times the steps of a grant
_SLICES = 8
_LEAST_SLICE = 30_000


class Prover:
    def __init__(self, start: Callable[..., list[Proof]], memory: float, halt: Ints) -> None:
        """`start` gives the proofs that race to answer a question, one from each end of the line."""
        self._start, self._memory, self._halt = start, memory, halt
        self._races: dict[Question, list[Proof]] = {}
        self._credits = Counter[Question]()  # steps that were granted and not taken, or taken in advance
        self.easier_end: int | None = None  # the one from which the latest race is clearly further ahead

    @property
    def bytes(self) -> int:
        return sum(proof.bytes for race in self._races.values() for proof in race)

    def keep_only(self, questions: Collection[Question]) -> None:
        self._races = {question: race for question, race in self._races.items() if question in questions}

    def advance(self, question: Question, effort: int) -> Outcome:
        """Grant so many steps. They are saved while no proof looks like ending soon enough."""
        if question not in self._races:
            self._races[question] = self._start(*question)
        race, steps, loads = self._races[question], 0, 0
        horizon = _HORIZON * effort
        self._credits[question] = effort = self._credits[question] + effort
        while race and steps < effort and not self._halt[0]:
            # Steps that were taken count too, in case a proof keeps promising an end that never comes.
            proof = min(race, key=lambda each: each.outlook + each.steps / 2)
            if proof.outlook > horizon:
                break
            outcome = proof.advance(max(_LEAST_SLICE, min(effort // _SLICES, proof.steps)))
            self._credits[question] -= outcome.steps
            steps, loads = steps + outcome.steps, loads + outcome.loads
            if all(proof.stations > other.stations + 1 for other in race if other is not proof) and len(race) > 1:
                self.easier_end = proof.side
            if outcome.exhaustive or outcome.balance is not None:
                if outcome.exhaustive:
                    del self._races[question]
                return Outcome(outcome.balance, outcome.exhaustive, steps, loads)
            if self.bytes > self._memory:
                race.remove(max(race, key=lambda each: each.bytes))
        return Outcome(None, False, steps, loads)
