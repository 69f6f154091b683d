"""The one loop of all genetic algorithms: select, vary, evaluate, survive."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

import msgspec
import numpy as np
from deap import base, tools

from alb.algorithms.evaluator import PopulationMethod, evaluating, refuse_if_too_large
from alb.algorithms.evolution.evaluation import Evaluation
from alb.algorithms.evolution.fitting import fitted
from alb.algorithms.evolution.individuals import Individual, Merit, fitness_values
from alb.algorithms.evolution.logbook import Log
from alb.algorithms.evolution.operators import Operator, OperatorSetting
from alb.algorithms.evolution.randomness import GlobalStreams
from alb.core.encoding import Encoding, Floats
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Probability

# Only new genomes are evaluated, so a budget of evaluations alone cannot end a run that makes none.
_MOST_BARREN_GENERATIONS = 1000


@dataclass(frozen=True, kw_only=True)
class Evolutionary(PopulationMethod, ABC):
    """An algorithm is its answers to the loop's questions."""

    population: Annotated[int, msgspec.Meta(ge=2, le=100_000)]
    crossover_rate: Probability
    verbose: bool
    local_search: Probability | None = 0  # each child's chance of it; None leaves that to the encoding
    select: OperatorSetting = None
    mate: OperatorSetting = None
    mutate: OperatorSetting = None
    survive: OperatorSetting = None

    @abstractmethod
    def encoding_for(self, problem: Problem, run: Run) -> Encoding: ...

    @abstractmethod
    def equip(self, evolution: "Evolution") -> None:
        """Register `select`, `survive` and `vary`, which makes children from parents, in the toolbox."""

    @abstractmethod
    def merit(self, points: Floats) -> Floats:
        """From the fitness values of a pool, how good each member is: not negative, and the higher the better."""

    def rivals(self, population: list[Individual]) -> list[Individual]:
        """The members of the population who compete with the children."""
        return population

    def survivors(self, evolution: "Evolution", pool: list[Individual]) -> list[Individual]:
        return evolution.toolbox.survive(pool, self.population)

    def solve(self, problem: Problem, run: Run) -> None:
        with self.evolving(problem, run) as evolution:
            evolution.populate()
            evolution.evolve(self.rounds(evolution.evaluator))

    @contextmanager
    def evolving(self, problem: Problem, run: Run) -> Iterator["Evolution"]:
        encoding = self.encoding_for(problem, run)
        refuse_if_too_large(encoding, self.population, run)
        streams = GlobalStreams(run.rng)
        with evaluating(encoding, run) as evaluator, streams.borrowed():
            evolution = Evolution(self, Evaluation(evaluator), streams)
            yield evolution
            evolution.log.close(evolution.generation, evolution.population)


class Evolution:
    def __init__(self, method: Evolutionary, evaluation: Evaluation, streams: GlobalStreams) -> None:
        self.method, self.evaluation, self.evaluator = method, evaluation, evaluation.evaluator
        self.toolbox: base.Toolbox = evaluation.toolbox()
        self.log = Log(self.evaluator, method.verbose)
        self.population: list[Individual] = []
        self.generation = 0
        self._streams, encoding = streams, self.evaluator.encoding
        if method.local_search and not encoding.has_local_search:
            kind = self.evaluator.run.problem.kind
            raise InputError(f"algo.local_search: this encoding of {kind} has no local search; set it to 0")
        usual = encoding.usual_local_search if encoding.has_local_search else 0.0
        self._local_search = usual if method.local_search is None else method.local_search
        with self._streams.turn():  # an operator that is a class may draw as it is made
            method.equip(self)

    def register(self, role: str, usual: Any, **offered: Any) -> None:
        """The user's operator for this role, or else the algorithm's usual one."""
        operator = getattr(self.method, role) or Operator(role, usual)
        self.toolbox.register(role, fitted(operator, self.evaluation.species, self.method.population, **offered))

    def populate(self, individuals: list[Individual] | None = None) -> None:
        """Begin, or begin again, with these individuals or with random ones."""
        is_first = not self.population
        self.population = individuals or self.toolbox.population(self.method.population)
        self._evaluate(self.population)
        self._rank(self.population)
        if is_first:
            self.log.record(0, self.population)

    def refocus(self, weights: Floats, newcomers: Sequence[Individual] = ()) -> None:
        """From now on the fitness is this weighted sum. The population becomes the best of itself and the newcomers."""
        pool = [*self.population, *newcomers]
        self.evaluation.weigh(weights, pool)
        self._rank(pool)
        self.population = tools.selBest(pool, self.method.population, "merit")

    def evolve(self, generations: Iterable[object]) -> None:
        toolbox, method, barren = self.toolbox, self.method, 0
        for _ in generations:
            with self._streams.turn():
                children = toolbox.vary(toolbox.select(self.population, method.population))
                if self._local_search:
                    self._improve(children)
                barren = 0 if self._evaluate(children) else barren + 1
                # Children come first and so win ties, which lets the search drift across plateaus.
                pool = children + method.rivals(self.population)
                self._rank(pool)
                self.population = method.survivors(self, pool)
            self.generation += 1
            self.log.record(self.generation, self.population)
            if barren == _MOST_BARREN_GENERATIONS:
                return

    def _improve(self, children: Sequence[Individual]) -> None:
        species, run = self.evaluation.species, self.evaluator.run
        for row in np.flatnonzero(run.rng.random(len(children)) < self._local_search).tolist():
            if run.should_stop():  # a generation of searches can take far longer than the time limit
                return
            genomes = species.genomes([child := children[row]])
            self.evaluator.encoding.improve(genomes, run.rng)
            species.rewrite([child], genomes)
            del child.fitness.values

    def _evaluate(self, individuals: Sequence[Individual]) -> int:
        new = [individual for individual in individuals if not individual.fitness.valid]
        for individual, values in zip(new, self.toolbox.map(self.toolbox.evaluate, new), strict=True):
            individual.fitness.values = values
        return len(new)

    def _rank(self, pool: Sequence[Individual]) -> None:
        merits = self.method.merit(fitness_values(pool))
        # A roulette wheel needs some merit to share out.
        for individual, merit in zip(pool, (merits if merits.any() else np.ones(len(pool))).tolist(), strict=True):
            individual.merit = Merit(merit)
