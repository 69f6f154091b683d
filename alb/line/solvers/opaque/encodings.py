"""Random keys for a line with opaque parts: those of the plain line, with each plan judged."""

from collections.abc import Callable

import numpy as np

from alb.core.checks import Plan
from alb.core.encoding import Genomes, Keys, Scores
from alb.line.instance import LineInstance
from alb.line.plans import stations_in
from alb.line.solvers.encodings import LineKeys
from alb.line.solvers.opaque.judge import Judge


class JudgedKeys(Keys):
    def __init__(self, make: Callable[[LineInstance], Keys], problem: LineInstance) -> None:
        self._problem, self._plain = problem, problem.plain()
        self._keys, self._judge = make(self._plain), Judge(problem, self._plain)
        self.segments, self.usual_local_search = self._keys.segments, self._keys.usual_local_search
        if isinstance(self._keys, LineKeys):
            self._keys.is_loose = True

    def evaluate(self, genomes: Genomes) -> Scores:
        keys, names = self._keys, self._problem.objectives
        plain, violation = keys.evaluate(genomes)
        objectives, rows = np.zeros((len(genomes), len(names))), np.flatnonzero(violation == 0)
        if isinstance(keys, LineKeys):
            plans = keys.stations_of(genomes[rows]) if len(rows) else iter(())
        else:
            plans = (stations_in(self._plain.model, keys.decode(genome)) for genome in genomes[rows])
        # A plan that breaks only opaque rules ranks before any that breaks the line's own limits.
        violation = violation + (violation > 0)
        for row, stations in zip(rows, plans, strict=True):
            breaches, values = self._judge(stations)
            values |= zip(self._plain.objectives, plain[row], strict=True)
            violation[row] = breaches / (breaches + 1)
            if not breaches:
                is_known = all(name in values for name in names)  # all but an objective that has a weight of 0
                values = values if is_known else self._problem.check(self.decode(genomes[row])).objectives
                objectives[row] = [values[name] for name in names]
        return Scores(objectives, violation)

    def decode(self, genome: Genomes) -> Plan:
        return self._keys.decode(genome)

    def improve(self, genomes: Genomes, rng: np.random.Generator) -> None:
        """The plain line's local search, where its plan is a gain here too."""
        self._keys.improve(tried := genomes.copy(), rng)
        self.adopt_gains(genomes, tried)
