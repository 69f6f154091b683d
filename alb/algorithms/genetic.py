"""What MOGA, NSGA-II and the hybrid GA share: tournaments, and children who are crossed and then mutated."""

from dataclasses import dataclass
from typing import Annotated

import msgspec
import numpy as np
from deap import algorithms, tools

from alb.algorithms.evolution.fitting import usual_gene_rate
from alb.algorithms.evolution.individuals import Individual
from alb.algorithms.evolution.loop import Evolution, Evolutionary
from alb.algorithms.evolution.operators import Operator
from alb.algorithms.evolution.variation import usual_operators
from alb.core.encoding import Chromosome, Encoding, Floats, Keys, PhasedChromosome
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability


@dataclass(frozen=True, kw_only=True)
class Genetic(Evolutionary):
    tournament: Annotated[int, msgspec.Meta(ge=1, le=1000)]
    mutation_rate: Probability | None

    def encoding_for(self, problem: Problem, run: Run) -> Encoding:
        return self.choose_encoding(problem, run, ("loads", "stations"))

    def equip(self, evolution: Evolution) -> None:
        encoding = evolution.evaluator.encoding
        evolution.register("select", "selTournamentBulk", tournsize=self.tournament)
        evolution.register("survive", "selBest", tournsize=self.tournament)
        if isinstance(encoding, PhasedChromosome):
            self._equip_with_compiled_variation(evolution, encoding)
        elif isinstance(encoding, Keys | Chromosome):
            self._equip_with_variation(evolution, encoding)
        else:
            raise InputError("algo.encoding: this one is neither random keys nor has operators; use algo.encoding=keys")

    def _equip_with_variation(self, evolution: Evolution, encoding: Keys | Chromosome) -> None:
        """The mutation rate is each gene's chance if the operator asks for one, and else each child's."""
        toolbox, usual, rate = evolution.toolbox, usual_operators(encoding), self.mutation_rate
        evolution.register("mate", usual["mate"])
        if (self.mutate or Operator("mutate", usual["mutate"])).lacks("indpb"):
            gene_rate = usual_gene_rate(evolution.evaluation.species) if rate is None else rate
            evolution.register("mutate", usual["mutate"], indpb=gene_rate)
            rate = 1.0
        else:
            evolution.register("mutate", usual["mutate"])
            if rate is None:
                rate = encoding.usual_mutation_rate if isinstance(encoding, Chromosome) and not self.mutate else 1.0
        toolbox.register("vary", lambda parents: algorithms.varAnd(parents, toolbox, self.crossover_rate, rate))

    def _equip_with_compiled_variation(self, evolution: Evolution, encoding: PhasedChromosome) -> None:
        for operator in filter(None, (self.mate, self.mutate)):
            raise InputError(
                f"{operator} does not suit this encoding, whose orders and counts only its own operators keep valid; "
                "use algo=moga or algo=nsga2 with algo.encoding=keys"
            )
        species, rng = evolution.evaluation.species, evolution.evaluator.run.rng
        rate = encoding.usual_mutation_rate if self.mutation_rate is None else self.mutation_rate

        def vary(parents: list[Individual]) -> list[Individual]:
            genomes = species.genomes(parents)
            encoding.mate(genomes, self.crossover_rate, rng)
            encoding.mutate(genomes, rate, rng)
            return species.individuals(genomes)

        evolution.toolbox.register("vary", vary)


@dataclass(frozen=True, kw_only=True)
class Generational(Genetic):
    """For one objective, or a weighted sum. The children replace their parents."""

    elite: Probability  # the share of the parents that compete with their children for a place

    def merit(self, points: Floats) -> Floats:
        least = points[:, 0].min()  # an objective of one's own may be negative
        return 1 / np.maximum(points[:, 0] - 2 * min(least, 0), 1e-100)

    def rivals(self, population: list[Individual]) -> list[Individual]:
        return tools.selBest(population, round(self.elite * self.population), "merit")
