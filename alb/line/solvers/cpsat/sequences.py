"""The order of work in the CP-SAT model: each operator's tour for the setups, and a schedule where operators wait."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product, starmap
from operator import mul
from typing import Any, NamedTuple

from alb.core.precedence import paths
from alb.line.cobots import COBOT
from alb.line.solvers.cpsat.program import Program, refuse_if_huge, total


class Link(NamedTuple):
    """One task comes straight after another, or with `backward`, is its operator's first while that is the last."""

    first: int
    then: int
    backward: bool
    flag: Any


class Sequences:
    def __init__(self, program: Program) -> None:
        self._program, self._model, line = program, program.model, program.line
        self.starts: list[list[Any]] = []  # [model][task], with several operators
        self.ends: list[list[Any]] = []
        self.ranks: list[Any] = []  # unless the starts say it all
        self._tours: dict[tuple[bool, ...], list[Link]] = {}
        self._lost: dict[tuple[int, frozenset[int], Fraction], Any] = {}
        if line.setups or line.zones or (len(program.positions) > 1 and len(line.times.models) > 1):
            refuse_if_huge(len(program.tasks) ** 2 * len(line.times.models) * 2)
            self.ranks = [program.number(len(program.tasks) - 1) for _ in program.tasks]
            for a, b in line.line.arcs:  # it binds where the two have one station and one leg
                self._model.add(
                    self.ranks[a] < self.ranks[b] + len(self.ranks) * (program.places[b] - program.places[a])
                )

    @cached_property
    def _posts(self) -> list[Any]:
        """For each task, one number for its station and its position. Beside a cobot, only the person has a tour."""
        program, width = self._program, len(self._program.positions)
        if program.line.has_cobots:
            return program.numbers
        terms = (total((at * width + each) * flag for (at, each), flag in own.items()) for own in program.posted)
        return [program.number(len(program.stations) * width - 1, term) for term in terms]

    @cached_property
    def _precedes(self) -> Any:
        """On a U, two tasks of a station can come in either order if they are on different legs."""
        line = self._program.line
        return paths(len(line.line.tasks), () if line.u_shaped else line.line.arcs)

    def _can_meet(self, one: int, other: int) -> bool:
        posts: Sequence[Mapping[Any, Any]] = self._program.at if self._program.line.has_cobots else self._program.posted
        return not posts[one].keys().isdisjoint(posts[other])

    @cached_property
    def _occupies(self) -> list[dict[int, Any]]:
        """[task][position]: a flag, for the operators whom the task can occupy."""
        program, found = self._program, []
        for task, posts in enumerate(program.posted):
            modes = {mode: program.line.occupied_by(mode) for _, mode in posts}
            found.append(flags := {at: program.flag() for own in modes.values() for at in own})
            for at, flag in flags.items():
                self._model.add(flag == program.in_modes(task, *(mode for mode, own in modes.items() if at in own)))
        return found

    def _tour(self, done: Sequence[Any]) -> list[Link]:
        """One link leaves each task that is done, and one comes to it.

        Ranks rise along forward links, and an operator has one backward link at most. So an operator's tasks form a
        single tour in the order of their ranks.
        """
        program, model = self._program, self._model
        links, tasks = [], [task for task in program.tasks if done[task] is not False]
        for a, b in product(tasks, repeat=2):
            program.checkpoint()
            for backward, barred in ((False, a == b or self._precedes[b, a]), (True, self._precedes[a, b])):
                if not barred and self._can_meet(a, b):
                    links.append(link := Link(a, b, backward, program.flag()))
                    model.add(self._posts[a] == self._posts[b]).only_enforce_if(link.flag)
                    if not backward:
                        model.add(self.ranks[a] < self.ranks[b]).only_enforce_if(link.flag)
        leaving, coming = ({task: list[Link]() for task in tasks} for _ in range(2))
        for link in links:
            leaving[link.first].append(link)
            coming[link.then].append(link)
        openers: dict[tuple[int, int], list[Any]] = {}
        for task in tasks:
            model.add(total(link.flag for link in leaving[task]) == done[task])
            model.add(total(link.flag for link in coming[task]) == done[task])
            opens = total(link.flag for link in coming[task] if link.backward)
            for (station, mode), flag in program.posted[task].items():
                openers.setdefault((station, program.line.owner_of(mode)), []).append(first := program.flag())
                model.add(first >= opens + flag - 1)
        for flags in openers.values():
            model.add_at_most_one(flags)
        return links

    def _tour_without(self, skipped: frozenset[int]) -> list[Link]:
        done = tuple(task not in skipped for task in self._program.tasks)
        if done not in self._tours:
            self._tours[done] = self._tour(done)
        return self._tours[done]

    def _ticks(self, link: Link, variant: int) -> int:
        return self._program.scale.setup(link.first, link.then, link.backward, variant)

    def lost(self, station: int, worker: int, variant: int) -> Any:
        """To setups, at a station with one position."""
        program = self._program
        if not program.line.setups:
            return 0
        skipped = program.line.skipped[worker][variant]
        if (key := (station, skipped, program.line.scale_of(variant))) not in self._lost:
            leaving: dict[int, list[tuple[int, Any]]] = {}
            for link in self._tour_without(skipped):
                leaving.setdefault(link.first, []).append((self._ticks(link, variant), link.flag))
            parts = []
            for task, flag in program.here(station, leaving).items():
                parts.append(part := program.number(max(ticks for ticks, _ in leaving[task])))
                self._model.add(part == total(starmap(mul, leaving[task]))).only_enforce_if(flag)
            self._lost[key] = total(parts)
        return self._lost[key]

    def schedule(self, variant: int) -> list[Any]:
        """Return the time in the cycle by which each task is done, with any backward setup after it.

        Time runs on from one station to the next, so two tasks at different stations are always in order.
        """
        program, model, line, span = self._program, self._model, self._program.line, self._program.capacity + 1
        horizon, starts, ends = span * len(program.stations), [], []
        intervals: list[list[Any]] = [[] for _ in program.positions]
        for task in program.tasks:
            times = [program.scale.time(worker, task, variant) for worker in program.doers]
            time = program.number(max(times), total(map(mul, times, program.does[task]))) if program.does else times[0]
            starts.append(start := program.number(horizon))
            ends.append(end := program.number(horizon, start + time))
            model.add(start >= span * program.numbers[task])
            for position, there in self._occupies[task].items():
                intervals[position].append(model.new_optional_interval_var(start, time, end, there, ""))
        for own in intervals:
            model.add_no_overlap(own)
        for a, b in line.line.arcs:
            model.add(ends[a] <= starts[b])
        for a, b, flag in self._orders:
            model.add(ends[a] <= starts[b]).only_enforce_if(flag)
        tails = [end - span * number for end, number in zip(ends, program.numbers, strict=True)]
        for link in self._links(variant) if line.setups else ():
            if link.backward:
                tails[link.first] += self._ticks(link, variant) * link.flag
            else:
                model.add(ends[link.first] + self._ticks(link, variant) <= starts[link.then]).only_enforce_if(link.flag)
        self.starts.append(starts)
        self.ends.append(ends)
        return [program.number(program.capacity, tail) for tail in tails]

    def _links(self, variant: int) -> list[Link]:
        """Whether a task is skipped may depend on who does it."""
        program, skipped = self._program, [own[variant] for own in self._program.line.skipped]
        if program.line.has_cobots:  # it makes no setups, as if it skipped every task
            skipped[program.line.worker_for(COBOT)] = frozenset(program.tasks)
        if len(set(skipped)) == 1:
            return self._tour_without(skipped[0])
        doing = (
            [flag for flag, own in zip(does, skipped, strict=True) if task not in own]
            for task, does in enumerate(program.does)
        )
        return self._tour(list(map(total, doing)))

    @cached_property
    def _orders(self) -> list[tuple[int, int, Any]]:
        """Every model keeps one order of any two tasks of an operator, or of a zone."""
        orders, model, zones = [], self._model, self._program.line.zones
        for a, b in combinations(self._program.tasks, 2) if self.ranks else ():
            self._program.checkpoint()
            one_zone = zones and zones[a] == zones[b] >= 0
            if (one_zone or self._can_meet(a, b)) and not (self._precedes[a, b] or self._precedes[b, a]):
                orders += [(a, b, self._program.flag()), (b, a, self._program.flag())]
                where, unordered = self._program.numbers if one_zone else self._posts, [~orders[-1][2], ~orders[-2][2]]
                for shared in self._sharing(a, b) if self._program.line.has_cobots and not one_zone else [[]]:
                    model.add(where[a] != where[b]).only_enforce_if(unordered + shared)
        for a, b, flag in orders:
            model.add(self.ranks[a] < self.ranks[b]).only_enforce_if(flag)
        return orders

    def _sharing(self, one: int, other: int) -> list[list[Any]]:
        """For each operator, the flags that say that both tasks occupy them."""
        own, others = self._occupies[one], self._occupies[other]
        return [[own[at], others[at]] for at in own if at in others]
