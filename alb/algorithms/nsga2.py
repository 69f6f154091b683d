"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002). With another survival, also SPEA2 and NSGA-III."""

from dataclasses import dataclass

import numpy as np

from alb.algorithms.genetic import Genetic
from alb.algorithms.ranking import crowded_order
from alb.core.encoding import Floats, Scores


@dataclass(frozen=True, kw_only=True)
class Nsga2(Genetic):
    def merit(self, points: Floats) -> Floats:
        """The place from the end, by front and then by crowding distance.

        So the best by merit are the ones that `selNSGA2` would sort the pool again to find.
        """
        if points.shape[1] == 1:
            order = np.argsort(points[:, 0], kind="stable")
        else:
            order = crowded_order(Scores(points, np.zeros(len(points))))
        merit = np.empty(len(points))
        merit[order] = np.arange(len(points), 0, -1)
        return merit
