"""How metaheuristics see a problem: genomes as the rows of a matrix, evaluated a population at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alb.core.checks import Plan
from alb.core.exact import Floats

Genomes = NDArray[Any]
"""C-contiguous, a row for each individual."""

Genes = list[Any]
"""One individual, as DEAP's operators see it."""


class Scores(NamedTuple):
    """What an encoding makes of a population."""

    objectives: Floats  # [individual, objective], in the order and the units of `Problem.objectives`
    violation: Floats  # 0 where the plan is valid; the lower, the nearer to valid


class Encoding(ABC):
    """Genomes that stand for plans. This is all that a metaheuristic knows of a problem."""

    usual_local_search = 0.02  # each child's chance of `improve`, where an algorithm leaves that open

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> Genomes: ...

    @abstractmethod
    def evaluate(self, genomes: Genomes) -> Scores:
        """May repair the genomes in place. Draws no random numbers."""

    def evaluate_finely(self, genomes: Genomes) -> tuple[Scores, Floats | None]:
        """Where many plans have one value, also a figure from 0 to 1 for each row: the lower, the nearer to better."""
        return self.evaluate(genomes), None

    @abstractmethod
    def decode(self, genome: Genomes) -> Plan:
        """The plan of one evaluated row with no violation."""

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        """Local search in place, where the encoding has one."""
        raise NotImplementedError

    def adopt_gains(self, genomes: Genomes, tried: Genomes) -> None:
        """For `improve`, where a genome can only come near the improved plan: no row gives way to a worse one."""
        old, new = self.evaluate(genomes), self.evaluate(tried)
        gains = (new.violation == old.violation) & (new.objectives < old.objectives).any(axis=1)
        gains |= new.violation < old.violation
        genomes[gains] = tried[gains]

    @property
    def has_local_search(self) -> bool:
        return type(self).improve is not Encoding.improve


@dataclass(frozen=True)
class Segment:
    """A run of keys with one meaning.

    `priority`: the higher key goes first. `permutation`: the keys' ranks are the permutation.
    `switch`: on above 0.5. `value`: each key scales to a choice of its own.
    `weight`: each key leans a heuristic's choice one way or the other, whatever its neighbours are.
    """

    kind: Literal["priority", "permutation", "switch", "value", "weight"]
    size: int


class Keys(Encoding):
    """Random keys in [0, 1]. Any such vector decodes, so any operator may be applied to it."""

    segments: tuple[Segment, ...]

    @property
    def size(self) -> int:
        return sum(segment.size for segment in self.segments)

    def sample(self, count: int, rng: np.random.Generator) -> Genomes:
        return rng.random((count, self.size))


class CheckedKeys(Keys):
    """The quickest way to an encoding: set `segments` and write `decode`. The problem's check scores each plan."""

    def __init__(self, problem: Any) -> None:
        self.problem = problem

    def evaluate(self, genomes: Genomes) -> Scores:
        verdicts, names = [self.problem.check(self.decode(genome)) for genome in genomes], self.problem.objectives
        values = [[verdict.objectives.get(name, np.inf) for name in names] for verdict in verdicts]
        violation = np.array([len(verdict.violations) for verdict in verdicts], np.float64)
        return Scores(np.array(values, np.float64).reshape(-1, len(names)), violation)


class Chromosome(Encoding):
    """Whole genes, each from 0 to its `highest`. Any such vector decodes.

    It brings the operators that suit it. They have DEAP's signatures, and draw from `random` as DEAP's do.
    """

    highest: NDArray[np.int64]
    usual_mutation_rate = 1.0  # each child's chance, for a mutation that takes no `indpb`
    mutate: Callable[..., tuple[Genes]]

    @abstractmethod
    def mate(self, first: Genes, second: Genes) -> tuple[Genes, Genes]: ...


class PhasedChromosome(Encoding):
    """A chromosome that only its own, compiled operators keep valid. They work on a whole population in place.

    Setting `phase`, which counts from 0, widens the space that they search.
    """

    phases: int
    phase: int
    usual_mutation_rate: float

    @abstractmethod
    def mate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        """Cross rows 0 and 1, 2 and 3, and so on. `rate` is the chance of each of the phase's crossovers."""

    @abstractmethod
    def mutate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        """`rate` is the chance of each of the phase's mutations."""

    @abstractmethod
    def move(self, genomes: Genomes, rng: np.random.Generator) -> None:
        """Apply exactly one of this phase's mutations to each row."""
