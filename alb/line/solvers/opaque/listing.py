"""Every way to give the tasks their stations, which is the only proof that an opaque part allows."""

from collections.abc import Iterator
from fractions import Fraction

from alb.core.criterion import Stations
from alb.core.exact import NEVER
from alb.core.primitives import ANYWHERE, Allowed
from alb.core.restrictions import Restrictions
from alb.core.rule import Rule
from alb.line.model import LineModel, Station, Turn
from alb.line.solvers.cpsat.scale import Scale

MOST_TASKS = 16


class Assignments:
    """It leaves out only what breaks precedence or a pin, or overfills a station even with the best hands."""

    def __init__(self, model: LineModel, restrictions: Restrictions) -> None:
        self._model, self._allowed, scale = model, restrictions.allowed, Scale.of(model)
        least = scale.times.min(axis=0)
        self._times = [[0 if time == NEVER else time for time in row] for row in least.tolist()]
        self._unit = scale.unit / model.lanes
        self._room = NEVER if model.takt is None else model.takt // self._unit

    def least_pace(self, stations: list[Station]) -> Fraction:
        loads = (
            sum(column) for each in stations for column in zip(*(self._times[task] for task in each.tasks), strict=True)
        )
        return max(loads) * self._unit

    def of_length(self, length: int, has_gaps: bool) -> Iterator[list[Station] | None]:
        """With one identical operator each. Without `has_gaps`, no station is empty. None is a chance to pause."""
        line, places, seen = self._model.line, dict[int, int](), set[tuple[int, ...]]()
        turns: list[list[Turn]] = [[] for _ in range(length)]
        loads = [[0] * len(self._times[0]) for _ in range(length)]

        def extend(depth: int) -> Iterator[list[Station] | None]:
            if not has_gaps and sum(not own for own in turns) > len(line.order) - depth:
                yield None
            elif depth == len(line.order):
                key = tuple(min(place, 2 * length - 1 - place) for place in places.values())
                yield None if key in seen else [Station(tuple(own), (0,) * bool(own)) for own in turns]
                if self._model.u_shaped:  # there, other legs can give the same stations
                    seen.add(key)
            else:
                task = line.order[depth]
                first = max((places[each] for each in line.predecessors[task]), default=0)
                for place in range(first, length * (2 if self._model.u_shaped else 1)):
                    number = min(place, 2 * length - 1 - place)
                    before = loads[number]
                    loads[number] = [load + time for load, time in zip(before, self._times[task], strict=True)]
                    if max(loads[number]) <= self._room and self._allowed.get(task, ANYWHERE) >> number & 1:
                        places[task] = place
                        turns[number].append(Turn(task, 0, place >= length))
                        yield from extend(depth + 1)
                        turns[number].pop()
                    loads[number] = before
                yield None

        return extend(0)


class Assigned(Rule):
    """Each task has the station that it has in the settings, which are a plan's stations."""

    name = "assigned"

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations):
            if tasks and (number >= len(self.settings) or not set(tasks) <= set(self.settings[number].tasks)):
                yield f"station {number + 1} has other tasks than it was given"

    def lower(self) -> list[Allowed]:
        return [Allowed(task, [number]) for number, station in enumerate(self.settings) for task in station.tasks]
