"""An objective of one's own: the difference between the highest and the lowest strain of a station."""

from fractions import Fraction

import alb


@alb.register
class Spread(alb.Objective):
    name = "spread"
    columns = {"strain": Fraction}  # noqa: RUF012

    def value(self, stations: list[list[int]]) -> Fraction:
        strain = self.table.column("strain")
        totals = [sum(strain[task] for task in tasks) for tasks in stations]
        return max(totals) - min(totals)
