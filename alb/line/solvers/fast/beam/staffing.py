"""The trade-off between stations and operators at one cycle time.

The frontier and the explorer serve it unchanged. What they call a capacity is here a number of stations, and the cost
is the number of operators.
"""

from dataclasses import replace

import numpy as np

from alb.core.run import Run
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.annealer import Annealer
from alb.line.solvers.fast.beam.configurations import Configuration
from alb.line.solvers.fast.beam.feasibility import Answer, FeasibilityTest
from alb.line.solvers.fast.beam.staircase import Extent
from alb.line.solvers.team import Team

_MOST_TESTS = 4  # that are kept, each for one number of stations


class Staffing:
    """It answers as a `FeasibilityTest` and an `Annealer` do."""

    def __init__(self, crews: Arrays, full: Arrays, capacity: int, run: Run, team: Team) -> None:
        """In `full`, every station has all operators. That is far quicker to search while their number is no limit."""
        self._crews, self._capacity, self._run, self._team = crews, min(capacity, crews.most_load), run, team
        self._full = FeasibilityTest(full, run, team, 1 / (_MOST_TESTS + 1))
        self._by_stations: dict[int, FeasibilityTest] = {}
        self._shortening, self._thinning = Annealer(full, run, team), Annealer(crews, run, team)
        self._least_stations = self._full.least_budget(self._capacity)
        self._least_operators = self._test(crews.most_stations).least_budget(self._capacity)
        self._full_arrays, self.steps = full, 0
        self.extent = Extent(min(self._least_stations, crews.most_stations), crews.most_stations, crews.most_cost)

    @property
    def easier_end(self) -> int | None:
        return self._full.easier_end

    def tighter_end(self, _: int) -> int:
        return self._full.tighter_end(self._capacity)

    def least_budget(self, stations: int) -> int:
        too_few = stations < self._least_stations or self._most_operators(stations) < self._least_operators
        return self._crews.most_cost + 1 if too_few else self._least_operators

    def spread_load(self, budget: int) -> int:
        return self.extent.least_peak

    def probe(self, stations: int, budget: int, configuration: Configuration) -> Answer:
        """Without a limit on the operators, any plan with few enough stations will do."""
        test, limit = self._asked(stations, budget)
        before = test.steps
        return self._answer(test, before, stations, test.probe(self._capacity, limit, configuration))

    def prove(self, stations: int, budget: int, effort: int) -> Answer:
        test, limit = self._asked(stations, budget)
        before = test.steps
        return self._answer(test, before, stations, test.prove(self._capacity, limit, effort))

    def keep_proofs(self, questions: list[tuple[int, int]]) -> None:
        self._full.keep_proofs([(self._capacity, stations) for stations, _ in questions])
        for stations, test in self._by_stations.items():
            test.keep_proofs([(self._capacity, budget) for own, budget in questions if own >= stations])

    def improve(self, known: list[Balance], stations: int, budget: int, enough: int, steps: int) -> Balance | None:
        """From the plan that has few enough stations, by saving operators. Otherwise, by saving stations."""
        if start := next((each for each in known if each.peak <= stations), None):
            found = self._thinning.gather(replace(start, peak=self._capacity), self._capacity, enough, steps)
        else:
            start = replace(known[-1], worker_at=np.zeros_like(known[-1].worker_at), peak=self._capacity)
            found = self._shortening.gather(start.priced(self._full_arrays), self._capacity, stations, steps)
        return self.counted(found)

    def _most_operators(self, stations: int) -> int:
        return stations * int(self._crews.costs.max())

    def _asked(self, stations: int, budget: int) -> tuple[FeasibilityTest, int]:
        if budget >= self._most_operators(stations):
            return self._full, stations
        return self._test(min(stations, self._crews.restrictions.last_opening + 1 + max(budget, 1))), budget

    def _test(self, stations: int) -> FeasibilityTest:
        if (test := self._by_stations.pop(stations, None)) is None:
            arrays = replace(self._crews, stations=stations)
            test = FeasibilityTest(arrays, self._run, self._team, 1 / (_MOST_TESTS + 1))
        self._by_stations[stations] = test
        if len(self._by_stations) > _MOST_TESTS:
            del self._by_stations[next(iter(self._by_stations))]
        return test

    def _answer(self, test: FeasibilityTest, before: int, stations: int, answer: Answer) -> Answer:
        balance, least = answer
        self.steps += test.steps - before
        if test is self._full:
            self._least_stations = max(self._least_stations, least)
            least = self._crews.most_cost + 1 if least > stations else 0
        return balance and self.counted(balance), least

    def counted(self, balance: Balance) -> Balance:
        """The plan as this frontier takes it."""
        return replace(balance.with_least_crews(self._crews), peak=len(balance.worker_at))
