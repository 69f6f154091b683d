"""The local search in the service of the frontier: it takes the best plans so far towards an open corner."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from alb.core.exact import Number
from alb.core.run import Run
from alb.line.solvers.fast.annealing.search import Effort, LocalSearch
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.beam.configurations import configurations
from alb.line.solvers.fast.beam.feasibility import FeasibilityTest
from alb.line.solvers.search import search as general
from alb.line.solvers.search.search import GATHERING
from alb.line.solvers.team import Team

# No one temperature suits every line, so a run that gains nothing passes on to the next.
_GATHERING_HEATS = (0.02, 0.01)
_FITTING_HEATS = (0.3, 0.05)
_STEPS_A_GENERAL_STEP = 4
_IN_ORDER = GATHERING._replace(hot=0.14, cold=0.025, thrift=1.5)  # what is left to save there is setups and waits


class Annealer:
    def __init__(self, arrays: Arrays, run: Run, team: Team) -> None:
        self._arrays, self._run, self._team = arrays, run, team
        # Identical workers reach a shorter cycle best by saving stations at that cycle, however many they start with.
        unlimited = replace(arrays, stations=None, budget=None, costs=np.ones(1, np.int64))
        self._line = unlimited if arrays.workers == 1 else arrays
        self._gathers = self._line.costs.min() > 0 and not arrays.named
        self._cooled: dict[int, Balance] = {}  # by capacity, where the last run ended
        self._failures = 0

    def improve(self, known: list[Balance], capacity: int, budget: int, enough: int, steps: int) -> Balance | None:
        """A plan within the capacity and the budget. Where it can, it goes on down to a cost of `enough`."""
        if self._gathers and (self._arrays.workers == 1 or any(each.peak <= capacity for each in known)):
            found = self._gather(known, capacity, budget, enough, steps)
        else:
            found = self._fit(known, capacity, budget, steps)
        self._failures += found is None
        self._run.evaluations += steps
        return found

    def gather(self, start: Balance, capacity: int, enough: int, steps: int) -> Balance:
        """One run from this plan, whatever it ends with."""
        found = self._cheapened(start, capacity, enough, steps)
        self._failures += found.cost == start.cost
        self._run.evaluations += steps
        return found

    @cached_property
    def _search(self) -> LocalSearch:
        return LocalSearch(self._line)

    @cached_property
    def _unlimited(self) -> FeasibilityTest:
        return FeasibilityTest(self._line, self._run, self._team)

    def _efforts(self, heats: tuple[float, ...], steps: int) -> list[Effort]:
        """One for each thread."""
        rngs = enumerate(self._run.rng.spawn(self._team.threads), self._failures)
        return [Effort(steps, heats[turn % len(heats)], rng, self._run.halt) for turn, rng in rngs]

    def _gather(self, known: list[Balance], capacity: int, budget: int, enough: int, steps: int) -> Balance | None:
        arrays, line = self._arrays, self._line
        if arrays.workers == 1:  # the line's costs count stations
            wage, most = int(arrays.costs[0]), arrays.most_stations
            budget, enough = (min(most, cost // wage) if wage else most for cost in (budget, enough))
        cheapest = [each for each in known if each.peak <= capacity][:1]
        starts = [each.priced(line) for each in cheapest]
        starts = [*filter(None, [self._cooled.get(capacity)]), *starts]
        if not any(each.cost <= budget + 1 for each in starts) and capacity not in self._cooled and arrays.workers == 1:
            first = next(configurations(line, self._unlimited.tighter_end(capacity)))
            starts += filter(None, [self._unlimited.probe(capacity, line.most_cost, replace(first, width=8))[0]])
        if not starts:
            return None
        best = self._cooled[capacity] = self._cheapened(
            min(starts, key=lambda each: each.cost), capacity, enough, steps
        )
        return best.priced(arrays) if best.cost <= budget else None

    def _cheapened(self, start: Balance, capacity: int, enough: int, steps: int) -> Balance:
        cheapened = self._cheapened_in_order if self._line.search else self._search.cheapened
        efforts = self._efforts(_GATHERING_HEATS, steps)
        ends = self._team.share(lambda at: cheapened(start, capacity, enough, efforts[at]), len(efforts))
        return min(ends, key=lambda each: each.cost)

    def _cheapened_in_order(self, start: Balance, capacity: int, enough: int, effort: Effort) -> Balance:
        """By the general search. With one crew a station is what costs, and otherwise an operator."""
        line, objective = self._line, "stations" if self._line.workers == 1 else "operators"
        assert line.search
        manner = _IN_ORDER._replace(hot=_IN_ORDER.hot * effort.hot / _GATHERING_HEATS[0])
        ceilings: dict[str, Number] = {
            "stations": len(start.worker_at),
            objective: start.cost - 1,
            "cycle_time": line.search.model.ticks.value(capacity),
        }
        own = general.Effort(manner, effort.steps // _STEPS_A_GENERAL_STEP, effort.rng, effort.halt)
        found = line.search.improved(start.stations(line), ceilings, objective, own, enough)
        # Of two plans at one cost, the one that has cooled down is the better start for another try.
        ends = (Balance.in_order(line, each) for each in (found.last if found.is_sound else None, found.best) if each)
        return min([*ends, start], key=lambda each: each.cost)

    def _fit(self, known: list[Balance], capacity: int, budget: int, steps: int) -> Balance | None:
        """From the fastest plan that the budget allows, or else from the cheapest."""
        arrays, search, efforts = self._arrays, self._search, self._efforts(_FITTING_HEATS, steps)
        near = next((each for each in reversed(known) if each.cost <= budget), known[0])
        start = Balance.of(arrays, near.station_of, arrays.fully_staffed(near.worker_at))
        ends = self._team.share(lambda at: search.fitted(start, capacity, budget, efforts[at]), len(efforts))
        return next(filter(None, ends), None)
