"""The fewest moves that make a line with places valid, by many short anneals whose best parts are put together.

A long line is broken in several places that have little to do with each other, and no one anneal mends them all in the
best way. Where two plans differ, the stations fall into groups that exchange tasks only among themselves, and each
group can be taken from the better plan.
"""

from collections.abc import Sequence

import numpy as np

from alb.core.exact import Ints, Number
from alb.core.precedence import components, neighbours, reverse
from alb.line.model import Station
from alb.line.solvers.search.search import RESTORING, Effort, Rated, Search

_LEAST_STEPS_PER_TASK = 200
_REORDERING = RESTORING._replace(per_move=1e3, ruin=0.0, focus=0.9)
_STRETCHES, _SHARE_OF_WHOLE, _HALVINGS = (2, 8), 0.15, 4


class Mender:
    def __init__(self, search: Search, today: Sequence[Station]) -> None:
        self._search, self._today, self._attempts = search, today, 0
        self.best: Rated | None = None
        """The plan that is nearest to valid so far, and among those the one with the fewest moves."""

    def effort(self, steps: int, rng: np.random.Generator, halt: Ints) -> Effort:
        """Mostly for the stations around one that is still broken or has moves. `steps` is for the whole line."""
        steps = max(steps, _LEAST_STEPS_PER_TASK * len(self._search.model.line.tasks))
        if not self.best:  # most stations need at most another order of work
            return Effort(_REORDERING, steps // 2, rng, halt)
        count, length = int(rng.integers(*_STRETCHES)), len(self.best.stations)
        if 2 * count > length or self._attempts < 2 or rng.random() < _SHARE_OF_WHOLE:
            return Effort(RESTORING, steps, rng, halt)
        faults, moves = self.best.scores.T
        odds = (faults > 0 if faults.any() else moves) + 1e-9
        first = int(np.clip(rng.choice(length, p=odds / odds.sum()) - count // 2, 0, length - count))
        # What has resisted so far may take a long chain of moves, so they are then cheaper.
        manner = RESTORING._replace(per_move=RESTORING.per_move / 2 ** rng.integers(_HALVINGS if faults.any() else 1))
        return Effort(manner, 2 * steps * count // length, rng, halt, range(first, first + count))

    def attempt(self, effort: Effort, enough: Number) -> Rated | None:
        """Threads may make several at once."""
        start = list(self._today)
        if self.best and effort.stretch:  # the rest of the line stays as well as it has been mended
            back = {task for number in effort.stretch for task in start[number].tasks}
            for number, (turns, crew) in enumerate(self.best.stations):
                if number not in effort.stretch:
                    start[number] = Station(tuple(turn for turn in turns if turn.task not in back), crew)
        found = self._search.improved(start, {}, "moves", effort, enough)
        return self._search.rated(found.best or found.last)

    def absorb(self, other: Rated | None) -> bool:
        """Return whether `best` has gained."""
        self._attempts += 1
        if not (other and (before := self.best)):
            self.best = self.best or other
            return other is not None
        best, other = sorted((before, other), key=lambda each: each.total)
        for group in _differing(best.stations, other.stations):
            if tuple(other.scores[group].sum(axis=0)) < tuple(best.scores[group].sum(axis=0)):
                stations = [
                    (other if number in group else best).stations[number] for number in range(len(best.stations))
                ]
                if (joined := self._search.rated(stations)) and joined.total < best.total:
                    best = joined
        self.best = best
        return best.total < before.total


def _differing(one: Sequence[Station], other: Sequence[Station]) -> list[list[int]]:
    """Groups of stations, each of which has the same tasks in both plans."""
    at = {task: number for number, station in enumerate(one) for task in station.tasks}
    ties = [(at[task], number) for number, station in enumerate(other) for task in station.tasks if at[task] != number]
    group_of = components(len(one), [*ties, *reverse(ties)])
    return neighbours(max(group_of) + 1, ((group, number) for number, group in enumerate(group_of)))
