"""Crossover and mutation for encodings that have none of their own."""

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Chromosome, Encoding, Genomes, Keys, Scores
from alb.core.errors import InputError


class KeyChromosome(Chromosome):
    """Random keys with uniform crossover. A mutation draws a key anew, and `rate` is each key's chance of that."""

    def __init__(self, keys: Keys) -> None:
        self.keys = keys

    def sample(self, count: int, rng: np.random.Generator) -> Genomes:
        return self.keys.sample(count, rng)

    def evaluate(self, genomes: Genomes) -> Scores:
        return self.keys.evaluate(genomes)

    def decode(self, genome: Genomes) -> Plan:
        return self.keys.decode(genome)

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        self.keys.improve(genomes, rng)

    @property
    def has_local_search(self) -> bool:
        return self.keys.has_local_search

    def mate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        pairs = len(genomes) // 2
        first, second = genomes[0 : 2 * pairs : 2], genomes[1 : 2 * pairs : 2]
        swapped = (rng.random(first.shape) < 0.5) & (rng.random((pairs, 1)) < rate)
        first[swapped], second[swapped] = second[swapped], first[swapped]

    def mutate(self, genomes: Genomes, rate: float, rng: np.random.Generator) -> None:
        drawn = rng.random(genomes.shape) < rate
        genomes[drawn] = rng.random(np.count_nonzero(drawn))


def with_operators(encoding: Encoding) -> Chromosome:
    """The encoding itself if it can mate and mutate, else its keys with the general operators."""
    if isinstance(encoding, Chromosome):
        return encoding
    if isinstance(encoding, Keys):
        return KeyChromosome(encoding)
    raise InputError("algo.encoding: this encoding is neither random keys nor has operators; use algo.encoding=keys")
