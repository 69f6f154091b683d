"""One CP-SAT model of a line, for one corner of its front: the tasks' stations, the crews, the rules and the moves.

It admits every valid plan within the corner. It may admit a few more, where margins or times have to be rounded or a
rule is only a function, so each of its plans is checked and, if need be, cut off.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from itertools import pairwise, product, starmap
from math import floor
from typing import Any

from ortools.sat.python import cp_model

from alb.core.errors import refuse_model_over
from alb.core.exact import NEVER, Number
from alb.core.primitives import ANYWHERE, Apart, Kinds, Resource, whole_numbers
from alb.core.restrictions import Restrictions
from alb.line.cobots import COBOT, JOINT, PERSON
from alb.line.model import EITHER, LineModel
from alb.line.presets import WORKERS
from alb.line.solvers.cpsat.scale import Scale
from alb.line.solvers.windows import places_within

MOST_LITERALS = 1_000_000


def total(terms: Iterable[Any]) -> Any:
    return cp_model.LinearExpr.sum(list(terms))


def refuse_if_huge(literals: int) -> None:
    refuse_model_over(MOST_LITERALS, "cpsat", literals)


class Program:
    """The loads are added by `Loads`. `terms` has each objective's expression and unit."""

    def __init__(
        self,
        line: LineModel,
        restrictions: Restrictions,
        scale: Scale,
        ceilings: Mapping[str, Number],
        checkpoint: Callable[[], None],
    ) -> None:
        self.line, self.restrictions, self.scale, self.checkpoint = line, restrictions, scale, checkpoint
        self.model, self.tasks, self.workers = (
            cp_model.CpModel(),
            range(len(line.line.tasks)),
            range(len(line.staff.names)),
        )
        self.positions, self.stations = range(len(line.positions)), range(self._most_stations(ceilings))
        self.doers = range(len(line.times.workers))
        """The workers, and then any cobot and the pair of it and a person."""
        refuse_if_huge(len(self.tasks) * len(self.stations) * len(self.positions) * len(self.workers))
        own = ceilings.get("cycle_time") if line.preset is not WORKERS else None
        self.limit = Fraction(min(each for each in (own, line.takt, scale.longest * scale.unit) if each is not None))
        """No pace is above this."""
        self.capacity = floor(self.limit / scale.unit)
        self.terms: dict[str, tuple[Any, Fraction | int]] = {}
        self._assign()
        self._hire()
        self._keep_stock()
        self._keep_rules()
        self._keep_personal_limits()
        if line.today:
            self.terms["moves"] = self._moves_on(line), line.move_ticks.unit
        if line.unrepaired and line.unrepaired.most_moves is not None:
            self._moves_on(line.unrepaired)

    def _most_stations(self, ceilings: Mapping[str, Number]) -> int:
        line, most = self.line, self.line.enough_stations(self.restrictions)
        if line.plan_length:
            return most
        people = ceilings.get("operators", NEVER)
        if line.staff.wages and min(line.staff.wages):
            people = min(people, ceilings.get("cost", NEVER * min(line.staff.wages)) // min(line.staff.wages))
        unmanned = max(self.restrictions.last_opening, 0) + (line.most_cobots or 0)
        return max(1, int(min(most, ceilings.get("stations", NEVER), people + unmanned)))

    def flag(self) -> Any:
        return self.model.new_bool_var("")

    def number(self, highest: int, value: Any = None) -> Any:
        variable = self.model.new_int_var(0, int(highest), "")
        if value is not None:
            self.model.add(variable == value)
        return variable

    def _assign(self) -> None:
        """`at[task][station]` and `posted[task][station, position]` exist where the task can be."""
        model, line, count = self.model, self.line, len(self.stations)
        room = NEVER if line.preset is WORKERS else floor(self.limit * line.lanes / self.scale.unit)
        self.at: list[dict[int, Any]] = []
        self.posted: list[dict[tuple[int, int], Any]] = []
        for task, places in enumerate(places_within(line, self.scale.times, count, room)):
            self.checkpoint()
            mask = self.restrictions.allowed.get(task, ANYWHERE)
            stations = sorted({min(place, 2 * count - 1 - place) for place in places})
            self.at.append(at := {station: self.flag() for station in stations if mask >> station & 1})
            model.add_exactly_one(at.values())
            able = [each for each in range(len(line.modes)) if line.fixed_positions[task] in (EITHER, each)]
            self.posted.append({(k, each): at[k] if len(able) == 1 else self.flag() for k in at for each in able})
            for station in at if len(able) > 1 else ():
                model.add(total(self.posted[task][station, each] for each in able) == at[station])
        self.numbers = [self.number(count - 1, total(station * flag for station, flag in at.items())) for at in self.at]
        self.back = [self.flag() for _ in self.tasks if line.u_shaped]
        self.places = [self.number(2 * count - 1) for _ in self.back] or self.numbers
        for back, place, number in zip(self.back, self.places, self.numbers, strict=False):
            model.add(place == number).only_enforce_if(~back)
            model.add(place == 2 * count - 1 - number).only_enforce_if(back)
        for first, then in line.line.arcs:
            model.add(self.places[first] <= self.places[then])

    def here(self, station: int, tasks: Iterable[int] | None = None) -> dict[int, Any]:
        """Those of the tasks that can be at the station, with their flags."""
        return {
            task: self.at[task][station]
            for task in (self.tasks if tasks is None else tasks)
            if station in self.at[task]
        }

    def posted_at(self, station: int, position: int) -> list[tuple[int, int, Any]]:
        """The tasks that can occupy this operator, each with its own position and its flag."""
        modes = [mode for mode in range(len(self.line.modes)) if position in self.line.occupied_by(mode)]
        own = ((task, mode, posts) for task, posts in enumerate(self.posted) for mode in modes)
        return [(task, mode, posts[station, mode]) for task, mode, posts in own if (station, mode) in posts]

    def in_modes(self, task: int, *modes: int) -> Any:
        """1 if the task has one of these positions."""
        return total(flag for (_, mode), flag in self.posted[task].items() if mode in modes)

    def _hire(self) -> None:
        """The flags `hired[station][position][worker]`, `copies[station][count]` and `does[task][doer]`.

        A cobot is `working`, but has no place in `hired`.
        """
        model, line, workers = self.model, self.line, self.workers
        wages, costs = [line.money.count(wage) for wage in line.staff.wages or [Fraction()] * len(workers)], []
        opened = [self.flag() for _ in self.stations]
        self.does = [[self.flag() for _ in self.doers] for _ in self.tasks if len(self.doers) > 1]
        self.working = [[self.flag() for _ in self.positions] for _ in self.stations]
        manned = [own[:COBOT] if line.has_cobots else own for own in self.working]
        self.hired = [[[self.flag() for _ in workers] if self.does else [each] for each in own] for own in manned]
        self.copies: list[dict[int, Any]] = []
        self.people: list[Any] = []
        for station in self.stations:
            self.checkpoint()
            for position in self.positions:
                self._staff(station, position, opened[station])
            working, hired = manned[station], self.hired[station]
            self.copies.append(copies := {count: self.flag() for count in range(1, line.hands + 1) if line.most_copies})
            self.people.append(
                people := total(count * flag for count, flag in copies.items()) if copies else total(working)
            )
            if copies:
                model.add(total(copies.values()) == working[0])
            if line.has_teams:
                model.add(total(hired[0]) == people)
            if copies and not line.has_teams:
                costs.append(self.number(max(wages) * line.hands))
                for wage, flag in zip(wages, hired[0], strict=True):
                    model.add(costs[-1] >= wage * people).only_enforce_if(flag)
            else:
                costs += [wage * flag for own in hired for wage, flag in zip(wages, own, strict=True)]
            for count, flag in copies.items() if line.needs else ():
                model.add_bool_and(
                    ~each for task, each in self.here(station).items() if line.needs[task] > count
                ).only_enforce_if(flag)
                if count > 1:
                    model.add_bool_or(
                        each for task, each in self.here(station).items() if line.needs[task] == count
                    ).only_enforce_if(flag)
            if not line.tells_positions_apart:
                for one, other in pairwise(working):
                    model.add_implication(other, one)
            if line.fixed_stations:
                model.add(opened[station] == 1)
            elif line.is_built or station >= self.restrictions.last_opening:
                model.add_bool_or(self.here(station).values()).only_enforce_if(opened[station])
        for one, other in () if line.places else pairwise(opened):
            model.add_implication(other, one)
        model.add(total(opened) <= (line.most_stations or NEVER))
        for task, worker in product(self.tasks, self.doers):
            if self.scale.times[worker, task, 0] == NEVER:
                model.add_bool_or([~self.does[task][worker]] if self.does else [])
            elif line.task_costs:
                costs.append(
                    line.money.count(line.task_costs[worker][task]) * (self.does[task][worker] if self.does else 1)
                )
        for does in () if line.has_teams else self.does:
            model.add_exactly_one(does)
        model.add(total(self.people) <= (line.most_operators or NEVER))
        self.terms |= {"stations": (total(opened), 1), "operators": (total(self.people), 1)}
        self.cobots = total(own[COBOT] for own in self.working if line.has_cobots)
        if line.has_cobots:
            model.add(self.cobots <= line.most_cobots)
            for task, mode in product(self.tasks, (COBOT, JOINT)):
                model.add(self.does[task][line.worker_for(mode)] == self.in_modes(task, mode))
        self.terms["cobots"] = self.cobots, 1
        self.terms["cost"] = (
            total([*costs, line.money.count(line.cobot_cost or Fraction()) * self.cobots]),
            line.money.unit,
        )

    def _staff(self, station: int, position: int, opened: Any) -> None:
        model, working, posted = self.model, self.working[station][position], self.posted_at(station, position)
        hired = self.hired[station][position] if self.does and self.line.is_personal(position) else []
        model.add_implication(working, opened)
        if self.line.preset.staffs_empty:
            model.add_implication(opened, working)
        else:
            model.add_bool_or(flag for _, _, flag in posted).only_enforce_if(working)
        if hired and not self.line.has_teams:
            model.add(total(hired) == working)
        for task, mode, flag in posted:
            model.add_implication(flag, working)
            for worker, hires in enumerate(hired if mode == position else ()):
                model.add_bool_or([~flag, ~hires, self.does[task][worker]])

    def _for_each_copy(self, station: int, flags: Iterable[Any]) -> Any:
        """How many operators at a position need something, which they do if any of the flags holds."""
        count = self.number(self.line.hands) if self.line.most_copies else self.flag()
        for flag in flags:
            self.model.add(count >= flag)
            if self.line.most_copies:
                self.model.add(count >= self.people[station]).only_enforce_if(flag)
        return count

    def _keep_stock(self) -> None:
        """Of the workers and of the machines."""
        model, line = self.model, self.line
        for worker, most in enumerate(line.staff.stock):
            posts = [(station, each[worker]) for station, own in enumerate(self.hired) for each in own]
            if most is not None and line.most_copies and not line.has_teams:
                model.add(total(self._for_each_copy(station, [flag]) for station, flag in posts) <= most)
            elif most is not None:
                model.add(total(flag for _, flag in posts) <= most)
        for kind, most in enumerate(line.machines.stock):
            counts = []
            for station, position in product(self.stations, self.positions):
                own = (each for each in self.posted_at(station, position) if line.owner_of(each[1]) == position)
                flags = (flag for task, _, flag in own if kind in line.machines.of_task[task])
                counts.append(self._for_each_copy(station, flags))
            model.add(total(counts) <= most)

    def _keep_rules(self) -> None:
        model, restrictions = self.model, self.restrictions
        for one, other in restrictions.together:
            model.add(self.numbers[one] == self.numbers[other])
        for station in self.stations if restrictions.rules else ():
            here = self.here(station)
            for apart in restrictions.all(Apart):
                model.add_at_most_one(self.here(station, apart.tasks).values())
            for resource in restrictions.all(Resource):
                model.add(total(int(resource.amounts[task]) * flag for task, flag in here.items()) <= resource.limit)
            for kinds in restrictions.all(Kinds):
                present = {
                    kind: self.flag() for kind in dict.fromkeys(kind for task in here for kind in kinds.of_task[task])
                }
                model.add(total(present.values()) <= kinds.most)
                for task, flag in here.items():
                    model.add_bool_and(present[kind] for kind in kinds.of_task[task]).only_enforce_if(flag)

    def _keep_personal_limits(self) -> None:
        """Each person's budgets, and the operators and workers of locked tasks."""
        for amounts, limit in starmap(whole_numbers, self.line.budgets.values()):
            for station, position in product(self.stations, filter(self.line.is_personal, self.positions)):
                posted = self.posted_at(station, position)
                self.model.add(total(int(amounts[task]) * flag for task, _, flag in posted) <= limit)
        for task, position, workers, _ in self.line.holds:
            self.model.add_bool_and(~flag for flag in self._other_posts(task, position, workers))

    def _other_posts(self, task: int, position: int, keepers: Collection[int] | None) -> list[Any]:
        """Flags of which one holds if the task has another position, or anybody else does it."""
        others = [flag for (_, each), flag in self.posted[task].items() if position not in (EITHER, each)]
        strangers = [each for each in self.doers[: self.line.worker_for(JOINT)] if keepers and each not in keepers]
        for each in strangers:
            others += [self.does[task][each]] if self.does else self.at[task].values()
        for station in self.at[task] if strangers and self.line.has_cobots else ():
            others.append(helps := self.flag())
            hired = total(self.hired[station][PERSON][each] for each in strangers if each in self.workers)
            self.model.add(helps >= self.posted[task].get((station, JOINT), 0) + hired - 1)
        return others

    def _moves_on(self, line: LineModel) -> Any:
        """Each of today's stations has a number in the plan. Those that are matched have one of their own, in order."""
        model, count = self.model, len(self.stations)
        assert line.today
        numbers = [model.new_int_var(-1, count - 1, "") for _ in line.today.labels if not line.places]
        matched, moves = [self.flag() for _ in numbers], []
        for before, number, flag in zip([-1, *numbers], numbers, matched, strict=False):
            model.add(number >= before + flag)
        for task, home in ((task, home) for task, home in enumerate(line.today.homes) if home is not None):
            stay = self.flag()
            moves.append(line.move_ticks.count(Fraction(line.today.costs[task])) * (1 - stay))
            model.add_bool_and(~flag for flag in self._other_posts(task, *line.posts_today[task])).only_enforce_if(stay)
            if line.places:
                model.add_implication(stay, self.at[task].get(home, False))
            else:
                model.add(self.numbers[task] == numbers[home]).only_enforce_if(stay)
                model.add_implication(stay, matched[home])
        if line.most_moves is not None:
            model.add(total(moves) <= line.move_ticks.count(Fraction(line.most_moves)))
        return total(moves)

    def holding(self, station: int, tasks: Collection[int], *, only: bool = False) -> list[Any] | None:
        """Flags that all hold if the station has these tasks, or `only` these. None if it cannot have them."""
        here = self.here(station)
        if not all(task in here for task in tasks):
            return None
        return [flag if task in tasks else ~flag for task, flag in here.items() if only or task in tasks]
