"""The general search in short bursts, each of which is taken back if the opaque parts dislike where it ends."""

from collections.abc import Callable, Mapping
from math import inf, log

import numpy as np

from alb.kernels.cooling import Cooling
from alb.line.model import Station
from alb.line.solvers.evaluator import Tables
from alb.line.solvers.opaque.judge import Judge, Judgement
from alb.line.solvers.search.anneal import Odds, anneal
from alb.line.solvers.search.search import Search
from alb.line.solvers.search.state import Aim, State

_STEPS_A_JUDGEMENT = 200  # about as many take as long
_LONGEST_BURST = 5000
_HOT, _COLD = 0.5, 0.01  # in mean rises of the weighted values


class Veto:
    """It stands in for `anneal`. The bursts grow while they pass, so a rule that seldom objects costs little.

    No burst may add to the breaches. Once there are none, the weighted values are annealed.
    """

    def __init__(
        self,
        search: Search,
        judge: Judge,
        weights: Mapping[str, float],
        rng: np.random.Generator,
        on_pass: Callable[[list[Station], Judgement, State], None],
    ) -> None:
        self._search, self._judge, self._weights, self._rng, self._on_pass = search, judge, weights, rng, on_pass
        self._burst, self._rise = 1.0, 0.0
        self._stations: list[Station] = []
        self._breaches, self._energy = inf, inf

    def __call__(self, tables: Tables, aim: Aim, state: State, odds: Odds, cooling: Cooling, done: int) -> int:
        arrays = (state.rows, state.ratings, state.totals, state.row_at, state.number_of)
        while done < cooling.steps and not cooling.halt[0]:
            saved, part = [array.copy() for array in arrays], done / cooling.steps
            heat, steps = cooling.hot * (cooling.cold / cooling.hot) ** part, int(self._burst)
            ended = anneal(tables, aim, state, odds, Cooling(heat, heat, steps, cooling.stream, cooling.halt), 0)
            done += steps + _STEPS_A_JUDGEMENT
            if self._passes(state, part):
                self._burst = min(1.2 * self._burst, _LONGEST_BURST)
                if ended < steps:  # the aim is reached
                    return min(done, cooling.steps - 1)
            else:
                self._burst = max(0.8 * self._burst, 1.0)
                for array, before in zip(arrays, saved, strict=True):
                    array[:] = before
        return cooling.steps

    def _passes(self, state: State, part: float) -> bool:
        if (stations := self._search.stations_in(state)) == self._stations:
            return True
        judgement = self._judge(stations)
        energy = (
            0.0 if judgement.breaches else sum(w * float(judgement.values[name]) for name, w in self._weights.items())
        )
        if judgement.breaches > self._breaches:
            return False
        if judgement.breaches == self._breaches and (rise := energy - self._energy) > 0:
            self._rise += (rise - self._rise) * (0.05 if self._rise else 1)
            if rise > -log(1 - self._rng.random()) * self._rise * _HOT * (_COLD / _HOT) ** part:
                return False
        self._stations, self._breaches, self._energy = stations, judgement.breaches, energy
        if not judgement.breaches:
            self._on_pass(stations, judgement, state)
        return True
