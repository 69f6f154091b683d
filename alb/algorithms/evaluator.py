"""What every population method needs around an encoding: counting, an archive, history and stop rules."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from alb.core.encoding import Encoding, Floats, Genomes, Scores
from alb.core.errors import InputError, unknown_name
from alb.core.problem import Problem
from alb.core.run import Run
from alb.core.schema import Count
from alb.kernels.jit import inline, kernel

_BYTES_PER_GENE = 100  # several copies of the population, and the decoder's arrays


@dataclass(frozen=True, kw_only=True)
class PopulationMethod:
    """The parameters that all metaheuristics share. A limit of None is no limit."""

    generations: Count | None
    stall: Count | None  # generations without progress
    evaluations: Count | None
    encoding: str | None  # None: the first of the algorithm's preferences that the problem has

    def choose_encoding(self, problem: Problem, run: Run, preferred: Sequence[str]) -> Encoding:
        if self.generations is self.stall is self.evaluations is run.limits.time_limit is None:
            raise InputError("nothing would end this run; set algo.generations, algo.stall or time_limit")
        return encoding_named(self.encoding, run, preferred)

    def rounds(self, evaluator: "Evaluator") -> Iterator[int]:
        """Generation numbers from 1, until a stop rule holds."""
        run, generation, stalled = evaluator.run, 0, 0
        while not run.should_stop():
            limits = (
                (self.generations, generation),
                (self.stall, stalled),
                (self.evaluations, run.evaluations),
            )
            if any(limit is not None and used >= limit for limit, used in limits):
                return
            generation += 1
            before = evaluator.improvements
            yield generation
            stalled = 0 if evaluator.improvements > before else stalled + 1


def encoding_named(name: str | None, run: Run, preferred: Sequence[str]) -> Encoding:
    """Without a name, the first of the preferred ones that the problem has, or else its keys, or else its first."""
    problem = run.problem
    name = name or next(name for name in (*preferred, "keys", *problem.encodings) if name in problem.encodings)
    if name not in problem.encodings:
        raise InputError(f"algo.encoding: for {problem.kind}, {unknown_name('encoding', name, problem.encodings)}")
    with run.clock.paused():  # the first use imports the problem's kernels
        return problem.encodings[name](problem)


def refuse_if_too_large(encoding: Encoding, population: int, run: Run) -> None:
    genes = encoding.sample(1, np.random.default_rng(0)).shape[1]
    if population * genes * _BYTES_PER_GENE > run.limits.memory_limit * 1e9:
        raise InputError(f"algo.population={population} with {genes} genes each would pass memory_limit")


class Evaluator:
    """Evaluates populations, and keeps every valid non-dominated genome that it has seen."""

    def __init__(self, encoding: Encoding, run: Run) -> None:
        self.encoding = encoding
        self.run = run
        self.improvements = 0  # how often the archive gained, or, while it is empty, the violation fell
        self.points: Floats = np.empty((0, len(run.problem.objectives)))
        self.genomes: list[Genomes] = []
        self._least_violation = self._least_tie_break = np.inf
        weights = run.problem.weights
        self.weights = None if weights is None else np.array(weights, np.float64)

    def __call__(self, genomes: Genomes) -> Scores:
        return self.finely(genomes)[0]

    def finely(self, genomes: Genomes) -> tuple[Scores, Floats | None]:
        """As `Encoding.evaluate_finely`."""
        scores, tie_breaks = self.encoding.evaluate_finely(genomes)
        self.run.evaluations += len(genomes)
        kept, added = _merge(self.points, scores.objectives, scores.violation)
        if len(added):
            self.points = np.concatenate((self.points[kept], scores.objectives[added]))
            self.genomes = [self.genomes[row] for row in kept] + [genomes[row].copy() for row in added]
            self.improvements += 1
            self.run.expect(len(self.genomes))
            weighted = None if self.weights is None else (self.points @ self.weights).min()
            self.run.note(scores.objectives[added], weighted)
            if self.run.problem.any_plan_will_do:
                self.run.stop()
        elif not self.genomes and len(genomes) and scores.violation.min() < self._least_violation:
            self._least_violation = scores.violation.min()
            self.improvements += 1
        if tie_breaks is not None and len(self.points) == 1:
            self._keep_the_nearest(genomes, scores, tie_breaks, is_new=len(added) > 0)
        return scores, tie_breaks

    def _keep_the_nearest(self, genomes: Genomes, scores: Scores, tie_breaks: Floats, is_new: bool) -> None:
        """Of the genomes with the best value. Methods that breed from the archive would otherwise stay at the first."""
        is_best = (scores.objectives == self.points[0]).all(axis=1) & (scores.violation == 0)
        if is_best.any():
            row = int(np.where(is_best, tie_breaks, np.inf).argmin())
            if is_new or tie_breaks[row] <= self._least_tie_break:
                self.genomes[0], self._least_tie_break = genomes[row].copy(), tie_breaks[row]

    def publish(self) -> None:
        """Decode the archive and hand it to the check."""
        self.run.hand_over(self.points, lambda row: self.encoding.decode(self.genomes[row]))


@contextmanager
def evaluating(encoding: Encoding, run: Run) -> Iterator[Evaluator]:
    """An evaluator whose archive is published when the search ends."""
    evaluator = Evaluator(encoding, run)
    yield evaluator
    evaluator.publish()


@inline
def _covers(first: Floats, one: int, second: Floats, other: int) -> bool:
    for objective in range(first.shape[1]):
        if first[one, objective] > second[other, objective]:
            return False
    return True


@kernel
def _merge(archive: Floats, points: Floats, violation: Floats) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The rows of the archive that stay, and those of the new points that join it."""
    added = np.empty(len(points), np.int64)
    count = 0
    for row in range(len(points)):
        covered = violation[row] > 0
        for other in range(len(archive)):
            if covered:
                break
            covered = _covers(archive, other, points, row)
        for other in range(count):
            covered = covered or _covers(points, added[other], points, row)
        if covered:
            continue
        remaining = 0
        for other in range(count):
            if not _covers(points, row, points, added[other]):
                added[remaining] = added[other]
                remaining += 1
        added[remaining] = row
        count = remaining + 1
    kept = np.empty(len(archive), np.int64)
    staying = 0
    for other in range(len(archive)):
        covered = False
        for new in range(count):
            covered = covered or _covers(points, added[new], archive, other)
        if not covered:
            kept[staying] = other
            staying += 1
    return kept[:staying], added[:count]
