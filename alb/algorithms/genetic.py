"""What MOGA and NSGA-II share: their parameters, their DEAP toolbox and one generation."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import msgspec
import numpy as np
from deap import base, tools

from alb.algorithms import deap_selection
from alb.algorithms.evaluator import Evaluator, PopulationMethod, evaluating
from alb.algorithms.key_operators import with_operators
from alb.algorithms.memory import refuse_if_too_large
from alb.algorithms.ranking import Ints, crowded_order, weighted_order
from alb.core.encoding import Genomes, Scores
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability

Ranking = Callable[[Scores], Ints]

_LOCAL_SEARCH = 0.02  # where the encoding has one and no chance is given
_MUTATED_GENES = 2  # in a genome, on average, where no rate is given


class Population(NamedTuple):
    genomes: Genomes
    scores: Scores

    @classmethod
    def archived(cls, evaluator: Evaluator) -> "Population":
        return cls(np.array(evaluator.genomes), Scores(evaluator.points, np.zeros(len(evaluator.points))))

    def rows(self, rows: Ints | slice) -> "Population":
        return Population(self.genomes[rows], Scores(self.scores.objectives[rows], self.scores.violation[rows]))

    def followed_by(self, other: "Population") -> "Population":
        scores = Scores(*(np.concatenate(pair) for pair in zip(self.scores, other.scores, strict=True)))
        return Population(np.concatenate((self.genomes, other.genomes)), scores)

    def best(self, count: int, ranking: Ranking) -> "Population":
        return self.rows(ranking(self.scores)[:count])


@dataclass(frozen=True, kw_only=True)
class Genetic(PopulationMethod):
    population: Annotated[int, msgspec.Meta(ge=2, le=100_000)]
    tournament: Annotated[int, msgspec.Meta(ge=1, le=1000)]
    crossover_rate: Probability
    mutation_rate: Probability | None
    local_search: Probability | None  # each child's chance of it
    selection: Literal["compiled", "deap"]
    verbose: bool

    @contextmanager
    def evolving(self, problem: Problem, run: Run) -> Iterator["Evolution"]:
        encoding = with_operators(self.choose_encoding(problem, run, ("stations",)))
        if self.local_search and not encoding.has_local_search:
            raise InputError(f"algo.local_search: this encoding of {problem.kind} has no local search; set it to 0")
        genes = encoding.sample(1, run.rng).shape[1]
        refuse_if_too_large(encoding, self.population, run)
        toolbox = base.Toolbox()
        # A chromosome whose rate is not a chance for each gene names its own.
        usual = encoding.usual_mutation_rate or min(0.5, _MUTATED_GENES / genes)
        rate = usual if self.mutation_rate is None else self.mutation_rate
        toolbox.register("population", encoding.sample, self.population, run.rng)
        toolbox.register("mate", encoding.mate, rate=self.crossover_rate, rng=run.rng)
        toolbox.register("mutate", encoding.mutate, rate=rate, rng=run.rng)
        toolbox.register("improve", encoding.improve, rng=run.rng)
        own = self.selection == "compiled"
        toolbox.register("select", tournaments if own else deap_selection.tournaments, self.tournament, run.rng)
        toolbox.register("crowded_order", crowded_order if own else deap_selection.crowded_order)
        toolbox.register("weighted_order", weighted_order if own else deap_selection.weighted_order)
        with evaluating(encoding, run) as evaluator:
            yield Evolution(self, toolbox, evaluator)


class Evolution:
    """Populations are kept best first, so a row's number is its merit."""

    def __init__(self, parameters: Genetic, toolbox: base.Toolbox, evaluator: Evaluator) -> None:
        self.parameters, self.toolbox, self.evaluator = parameters, toolbox, evaluator
        usual = _LOCAL_SEARCH if evaluator.encoding.has_local_search else 0.0
        self._local_search = usual if parameters.local_search is None else parameters.local_search
        self._logbook = tools.Logbook()
        self._logbook.header = ("generation", "evaluations", "valid", *evaluator.run.problem.objectives)

    def first_population(self) -> Population:
        return self._evaluated(self.toolbox.population())

    def offspring(self, parents: Population) -> Population:
        genomes = parents.genomes[self.toolbox.select(len(parents.genomes))]
        self.toolbox.mate(genomes)
        self.toolbox.mutate(genomes)
        if self._local_search:
            chosen = self.evaluator.run.rng.random(len(genomes)) < self._local_search
            if chosen.any():
                improved = genomes[chosen]
                self.toolbox.improve(improved)
                genomes[chosen] = improved
        return self._evaluated(genomes)

    def _evaluated(self, genomes: Genomes) -> Population:
        scores = self.evaluator(genomes)
        if self.parameters.verbose:
            self._log(scores)
        return Population(genomes, scores)

    def _log(self, scores: Scores) -> None:
        run, valid = self.evaluator.run, scores.objectives[scores.violation == 0]
        means = dict(zip(run.problem.objectives, valid.mean(axis=0).tolist(), strict=True)) if len(valid) else {}
        self._logbook.record(generation=len(self._logbook), evaluations=run.evaluations, valid=len(valid), **means)
        print(self._logbook.stream, file=sys.stderr)


def tournaments(size: int, rng: np.random.Generator, count: int) -> Ints:
    """The winners of `count` tournaments among as many individuals, who are numbered best first."""
    return rng.integers(count, size=(size, count)).min(axis=0)
