"""A population as matrices, for the methods that move all their members at once."""

from typing import NamedTuple

import numpy as np

from alb.algorithms.evaluator import Evaluator
from alb.core.encoding import Genomes, Scores
from alb.core.exact import Ints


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
