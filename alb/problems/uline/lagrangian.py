"""Lagrangian lower bounds on the cost of staffing that add up station by station.

Let a station rent its worker, at a price for each period and grade, from a firm that hires, trains and fires at the
real prices. For any rents, the stations' least outlay plus the firm's least loss is no more than the cost of any
staffing. The rents are the multipliers. Those of one balance's linear program make the bound tight for it, and close
for balances like it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from alb.core.exact import Floats, Ints
from alb.kernels.jit import bare_kernel, inline
from alb.problems.uline.arrays import Arrays, overtime_pay
from alb.problems.uline.staffing import Grade, grades_of
from alb.problems.uline.workforce import Workforce


class Multipliers(NamedTuple):
    base: Floats  # [bound]: the firm's least loss
    rent: Floats  # [bound, level needed, period, pace]: of the cheapest worker who is qualified
    slowness: Floats  # [pace]

    @classmethod
    def of(cls, workforce: Workforce, rents: Mapping[tuple[int, Grade], float], most_stations: int) -> "Multipliers":
        graded, levels = grades_of(workforce), workforce.levels
        paces = sorted({grade.pace for grade in graded.values()})
        rent = np.full((1, len(levels), len(workforce.periods), len(paces)), np.inf)
        ahead: dict[int | None, float] = dict.fromkeys((*levels, None), 0.0)  # the least loss on a worker from here on
        slack = 0.0
        for period in reversed(workforce.periods):
            outlay = {move: float(workforce.price(move, period)) + ahead[move.after] for move in workforce.fees}
            losses = {move: outlay[move] - (rents[period, graded[move]] if move in graded else 0) for move in outlay}
            ahead = {at: min(loss for move, loss in losses.items() if move.before == at) for at in ahead}
            # No hire makes a profit at the solver's rents, but for its tolerance. This makes up for that.
            slack += min(0.0, ahead[None]) * most_stations * len(workforce.periods)
            ahead[None] = 0.0
            for move, grade in graded.items():  # rents rise as far as the firm's least loss stays the same
                offers = rent[0, : levels.index(grade.level) + 1, period, paces.index(grade.pace)]
                np.minimum(offers, outlay[move] - ahead[move.before], out=offers)
        base = slack + sum(count * ahead[level] for level, count in workforce.initial.items())
        return cls(np.array([base]), rent, 1 / np.array(paces, np.float64))

    @classmethod
    def joined(cls, parts: Sequence["Multipliers"]) -> "Multipliers":
        base, rent = np.concatenate([part.base for part in parts]), np.concatenate([part.rent for part in parts])
        return cls(base, rent, parts[0].slowness)

    def outlays(self, arrays: Arrays, amounts: Floats, levels: Ints) -> Floats:
        """[station, bound]"""
        found = np.empty((len(levels), len(self.base)))
        _outlays(arrays, self, amounts, levels, found)
        return found

    def bound(self, arrays: Arrays, amounts: Floats, levels: Ints) -> float:
        """The highest of the bounds for a whole line."""
        return float((self.base + self.outlays(arrays, amounts, levels).sum(axis=0)).max())


@inline
def outlay_of(
    arrays: Arrays, multipliers: Multipliers, multiplier: int, amounts: Floats, station: int, level: int
) -> float:
    outlay = 0.0
    for period in range(len(arrays.regular_time)):
        cheapest = np.inf
        for pace in range(len(multipliers.slowness)):
            extra = overtime_pay(arrays, amounts, station, period, multipliers.slowness[pace])
            cheapest = min(cheapest, multipliers.rent[multiplier, level, period, pace] + extra)
        outlay += cheapest
    return outlay


@bare_kernel
def _outlays(arrays: Arrays, multipliers: Multipliers, amounts: Floats, levels: Ints, found: Floats) -> None:
    for station in range(len(levels)):
        for multiplier in range(len(multipliers.base)):
            found[station, multiplier] = outlay_of(arrays, multipliers, multiplier, amounts, station, levels[station])
