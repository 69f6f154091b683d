"""How a method for one objective finds a front: it spreads its budget over several weight vectors."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from alb.algorithms.evaluator import Evaluator, PopulationMethod
from alb.algorithms.ranking import spans, weight_vectors
from alb.core.encoding import Floats


def legs(method: PopulationMethod, evaluator: Evaluator, most: int) -> Iterator[tuple[Floats, Iterator[float]]]:
    """Each weight vector, scaled by the archive as it then is, with its generations. `weights` make a single leg."""
    problem = evaluator.run.problem
    if problem.weights is not None:
        yield np.array(problem.weights, np.float64), _share(method, evaluator, 0, 1)
        return
    vectors = weight_vectors(len(problem.objectives), most)
    for part, weights in enumerate(vectors):
        yield weights / spans(evaluator.points), _share(method, evaluator, part, len(vectors))


def _share(method: PopulationMethod, evaluator: Evaluator, part: int, parts: int) -> Iterator[float]:
    """An equal part of each budget, and a stall count of its own. For each generation, yields the share of that part
    which is spent. The clock sets this only where nothing is counted, so that a counted run can be repeated."""
    run, generations, evaluations = evaluator.run, method.generations, method.evaluations
    if generations is not None:
        generations = (generations + parts - 1 - part) // parts
    if evaluations is not None:
        evaluations = evaluations * (part + 1) // parts
    began, seconds, before = run.clock.seconds, run.remaining / (parts - part), run.evaluations
    for generation in dataclasses.replace(method, generations=generations, evaluations=evaluations).rounds(evaluator):
        if (elapsed := run.clock.seconds - began) >= seconds:
            return
        spent = [] if generations is None else [(generation - 1) / generations]
        spent += [] if evaluations is None else [(run.evaluations - before) / (evaluations - before)]
        yield max(spent, default=elapsed / seconds)
