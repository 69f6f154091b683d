"""A toolbox for loops that are not ours."""

from collections.abc import Iterator
from contextlib import contextmanager

from deap import base, tools

from alb.algorithms.evaluator import Evaluator, encoding_named
from alb.algorithms.evolution.evaluation import Evaluation
from alb.algorithms.evolution.fitting import fitted
from alb.algorithms.evolution.operators import Operator
from alb.algorithms.evolution.randomness import GlobalStreams
from alb.algorithms.evolution.variation import usual_operators
from alb.core.encoding import Chromosome, Keys
from alb.core.errors import InputError
from alb.core.run import Run


@contextmanager
def equipped(run: Run, encoding_name: str | None) -> Iterator[base.Toolbox]:
    """Inside, the global generators follow the run's seed. However the block ends, the run gets the best plans."""
    encoding = encoding_named(encoding_name, run, ("stations",))
    if not isinstance(encoding, Keys | Chromosome):
        raise InputError(f"encoding={encoding_name} is kept valid only by its compiled operators; use encoding=keys")
    evaluation = Evaluation(Evaluator(encoding, run))
    toolbox = evaluation.toolbox()
    for role, usual in usual_operators(encoding).items():
        toolbox.register(role, fitted(Operator(role, usual), evaluation.species, 0))
    if len(evaluation.species.weights) > 1:
        toolbox.register("select", tools.selNSGA2, nd="log")
    else:
        toolbox.register("select", tools.selTournament, tournsize=3)
    try:
        with GlobalStreams(run.rng).borrowed():
            yield toolbox
    finally:
        evaluation.evaluator.publish()
