"""What gp-siff and the random-key GA share: their encodings, and their operators for each kind of key."""

from dataclasses import dataclass

from alb.algorithms.evolution.individuals import Individual
from alb.algorithms.evolution.loop import Evolution, Evolutionary
from alb.algorithms.segment_operators import SegmentOperators
from alb.core.encoding import Encoding, Keys
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability

Rates = tuple[float, float]
"""For priorities and permutations, and for switches and values."""


@dataclass(frozen=True, kw_only=True)
class RandomKeyMethod(Evolutionary):
    mutation_rate: Probability

    def encoding_for(self, problem: Problem, run: Run) -> Encoding:
        keys = self.choose_encoding(problem, run, ("loads", "bisection", "crews"))
        if not isinstance(keys, Keys):
            raise InputError(f"algo.encoding={self.encoding} is not made of random keys; use algo.encoding=keys")
        return keys

    def register_variation(self, evolution: Evolution, crossing: Rates = (1, 1), mutating: Rates = (1, 1)) -> None:
        keys = evolution.evaluator.encoding
        assert isinstance(keys, Keys)
        usual = SegmentOperators(keys.segments, *crossing, *mutating)
        evolution.register("mate", usual.mate)
        evolution.register("mutate", usual.mutate)


def changed(children: list[Individual], parents: list[Individual]) -> list[Individual]:
    """A child that equals its parent is none."""
    return [child for child, parent in zip(children, parents, strict=True) if child != parent]
