"""DEAP's individuals, and the way between them and the matrices that the kernels read."""

import struct
from array import array
from collections.abc import Sequence
from copy import deepcopy
from itertools import chain
from typing import Any

import numpy as np
from deap import base

from alb.core.encoding import Chromosome, Encoding, Floats, Genomes, PhasedChromosome
from alb.core.errors import InputError


class Least(base.Fitness):
    """Values to minimise. The weights belong to the object, because `deap.creator` shares classes between runs."""

    def __init__(self, weights: tuple[float, ...], wvalues: tuple[float, ...] = ()) -> None:
        self.weights, self.wvalues = weights, wvalues

    def __deepcopy__(self, _: Any) -> "Least":
        return Least(self.weights, self.wvalues)


class Merit(float):
    """An algorithm's own opinion of an individual: not negative, and the higher the better.

    It has all that DEAP's selections ask of a `fit_attr`, and compares several times as fast as a fitness.
    """

    __slots__ = ()

    @property
    def values(self) -> tuple[float]:
        return (self,)


class Individual(list[Any]):
    """A list of genes. `objectives` are those of its last evaluation, also where `fitness` holds a weighted sum."""

    __slots__ = ("__dict__", "fitness", "merit", "objectives")

    fitness: Least
    merit: Merit
    objectives: Sequence[float]

    def __deepcopy__(self, memo: Any = None) -> "Individual":
        """Genes are numbers, so only what a user has attached needs the slow, deep copy."""
        twin, fitness = Individual(self), self.fitness
        twin.fitness, twin.merit, twin.objectives = Least(fitness.weights, fitness.wvalues), self.merit, self.objectives
        if self.__dict__:
            twin.__dict__ = deepcopy(self.__dict__, memo)
        return twin


class PackedIndividual(array):
    """For a chromosome that only compiled operators touch. Hundreds of genes cost more to list than to evaluate."""

    __slots__ = ("__dict__", "fitness", "merit", "objectives")

    def __deepcopy__(self, _: Any = None) -> Any:
        twin = PackedIndividual(self.typecode, self)
        for name in ("fitness", "merit", "objectives"):
            setattr(twin, name, deepcopy(getattr(self, name)))
        return twin


_UNRANKED = Merit(0)


class Species:
    """Makes the individuals of one encoding, and reads their genes back. No gene out of range gets past it."""

    def __init__(self, encoding: Encoding, objectives: int) -> None:
        self.weights = (-1.0,) * objectives
        example = encoding.sample(1, np.random.default_rng(0))
        self.genes, self._type = example.shape[1], example.dtype
        self.is_whole = self._type.kind == "i"
        self.highest = encoding.highest if isinstance(encoding, Chromosome) else np.ones(self.genes)
        self._is_packed = isinstance(encoding, PhasedChromosome)
        self._pack = struct.Struct(f"{self.genes}{self._type.char}").pack

    def individuals(self, genomes: Genomes) -> list[Individual]:
        """With no fitness yet."""
        if self._is_packed:
            data, size, code = genomes.tobytes(), self.genes * genomes.itemsize, self._type.char
            made: list[Any] = [PackedIndividual(code, data[at : at + size]) for at in range(0, len(data), size)]
        else:
            made = list(map(Individual, genomes.tolist()))
        for individual in made:
            individual.fitness, individual.merit, individual.objectives = Least(self.weights), _UNRANKED, ()
        return made

    def genomes(self, individuals: Sequence[Any], culprit: str = "an operator") -> Genomes:
        """A gene out of range is set to the nearest value in range, in the individual too."""
        if self._is_packed:
            return self._matrix(individuals)
        try:
            given = self._matrix([self._pack(*individual) for individual in individuals])
        except (struct.error, OverflowError):
            given = self._as_reals(individuals, culprit)
        if given.dtype == self._type and ((given >= 0) & (given <= self.highest)).all():
            return given
        if np.isnan(given).any():
            raise InputError(f"{culprit} made a gene that is not a number")
        genomes = np.clip(np.rint(given) if self.is_whole else given, 0, self.highest).astype(self._type)
        self.rewrite(individuals, genomes)
        return genomes

    def rewrite(self, individuals: Sequence[Any], genomes: Genomes) -> None:
        rows = [array(self._type.char, row.tobytes()) for row in genomes] if self._is_packed else genomes.tolist()
        for individual, genes in zip(individuals, rows, strict=True):
            individual[:] = genes

    def _matrix(self, rows: Sequence[Any]) -> Genomes:
        return np.frombuffer(bytearray().join(rows), self._type).reshape(-1, self.genes)

    def _as_reals(self, individuals: Sequence[Any], culprit: str) -> Floats:
        for individual in individuals:
            if len(individual) != self.genes:
                raise InputError(f"{culprit} made an individual of {len(individual)} genes; it must keep {self.genes}")
        try:
            # Comparing first keeps a whole number that no float can hold, and refuses text.
            return np.array([[max(min(gene, 1e18), -1.0) for gene in each] for each in individuals], np.float64)
        except (TypeError, ValueError):
            raise InputError(f"{culprit} made a gene that is not a number") from None


def fitness_values(individuals: Sequence[Individual]) -> Floats:
    """As [individual, value]."""
    weighted = chain.from_iterable([individual.fitness.wvalues for individual in individuals])
    return -np.fromiter(weighted, np.float64).reshape(len(individuals), -1)
