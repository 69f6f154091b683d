"""The part of a SCIP model that most problems share: each task at one station, with precedence and the rules."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pyscipopt import quicksum

from alb.core.checks import Plan, known
from alb.core.errors import refuse_model_over
from alb.core.primitives import ANYWHERE
from alb.core.restrictions import Restrictions
from alb.solvers.rule_constraints import RuleConstraints, refuse_untranslated

MOST_VARIABLES = 250_000
# Above this many coefficients, precedence gets one weak row for an arc, not a strong one for each place.
_MOST_STRONG_ENTRIES = 400_000


def refuse_if_huge(variables: int) -> None:
    refuse_model_over(MOST_VARIABLES, "mip", variables)


class Assignment:
    """A binary for each task and place.

    A place is a station, counted from 0. On a U-line of K stations, place 2K - 1 - s is station s on the return
    leg. `places` may narrow each task's choice. `checkpoint` is called often, and may raise to give up the build.
    """

    def __init__(
        self,
        model: Any,
        restrictions: Restrictions,
        stations: int,
        *,
        u_shaped: bool = False,
        places: Sequence[Sequence[int]] | None = None,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> None:
        refuse_untranslated(restrictions)
        line = restrictions.line
        self.model, self.line, self.stations, self.u_shaped = model, line, stations, u_shaped
        self._checkpoint = checkpoint
        if places is None:
            places = [range(2 * stations if u_shaped else stations)] * len(line.tasks)
        refuse_if_huge(sum(map(len, places)))
        self.binaries: list[dict[int, Any]] = []  # [task][place]
        for task, choices in enumerate(places):
            checkpoint()
            mask = restrictions.allowed.get(task, ANYWHERE)
            allowed = [place for place in choices if mask >> self.station_at(place) & 1]
            self.binaries.append({place: model.addVar(f"x_{task}_{place}", "B") for place in allowed})
            model.addCons(quicksum(self.binaries[task].values()) == 1)
        self._keep_precedence()
        self._rules = RuleConstraints(model, restrictions)
        for station in range(stations if restrictions.rules else 0):
            checkpoint()
            self._rules.keep(station, [self.at(task, station) for task in range(len(line.tasks))])

    def station_at(self, place: int) -> int:
        return min(place, 2 * self.stations - 1 - place)

    def can_be(self, task: int, station: int) -> bool:
        return station in self.binaries[task] or 2 * self.stations - 1 - station in self.binaries[task]

    def at(self, task: int, station: int) -> Any:
        """An expression that is 1 if the task is at the station, on either leg."""
        own = self.binaries[task]
        return quicksum(own[place] for place in (station, 2 * self.stations - 1 - station) if place in own)

    def read(self, value: Callable[[Any], float]) -> tuple[list[int], list[bool]]:
        """Each task's station in a solution, and whether it is on the return leg."""
        places = [max(own, key=lambda place: value(own[place])) for own in self.binaries]
        return [self.station_at(place) for place in places], [place >= self.stations for place in places]

    def start(self, plan: Plan) -> Iterator[tuple[Any, float]]:
        """The binaries that are 1 in a plan whose stations have `tasks` and, on a U-line, `back`."""
        for number, station in enumerate(plan["stations"][: self.stations]):
            yield from self._rules.start(number, known(self.line, station["tasks"]))
            for task in station["tasks"]:
                place = 2 * self.stations - 1 - number if task in station.get("back", ()) else number
                if place in (own := self.binaries[self.line.index[task]]):
                    yield own[place], 1.0

    def _keep_precedence(self) -> None:
        pairs = [(self.binaries[a], self.binaries[b]) for a, b in self.line.arcs]
        strong = sum(len(first) * len(second) for first, second in pairs) <= _MOST_STRONG_ENTRIES
        for first, second in pairs:
            self._checkpoint()
            if not strong:
                self.model.addCons(_place(first) <= _place(second))
                continue
            last = max(first, default=0)
            for place in second:
                if place < last:
                    self.model.addCons(_up_to(second, place) <= _up_to(first, place))


def _place(binaries: dict[int, Any]) -> Any:
    return quicksum(place * binary for place, binary in binaries.items())


def _up_to(binaries: dict[int, Any], last: int) -> Any:
    return quicksum(binary for place, binary in binaries.items() if place <= last)
