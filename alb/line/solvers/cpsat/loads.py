"""The stations' loads and paces in the CP-SAT model, and the cuts for those that it takes to be lower than they are."""

from collections.abc import Callable
from math import floor, isqrt, lcm
from typing import Any

from alb.core.load import root
from alb.line.cobots import PERSON
from alb.line.model import NOBODY, Station, Turn
from alb.line.presets import WORKERS
from alb.line.solvers.cpsat.program import Program, total
from alb.line.solvers.cpsat.sequences import Sequences
from alb.line.timing import Timing

_PARTS = 4096  # of a unit, in which the members of a team share it


class Loads:
    """`_means[station][model]` has the load without its margin: that of each worker for a team, and otherwise one."""

    def __init__(self, program: Program) -> None:
        self._program, self._model, self._sequences = program, program.model, Sequences(program)
        line, variants = program.line, range(len(program.line.times.models))
        # A cycle is the pace rounded down. In `workers` each model has its own, and they count by the demand.
        cycles = (
            [program.number(program.capacity) for _ in variants]
            if line.preset is WORKERS
            else [program.number(program.capacity)] * len(variants)
        )
        parts = lcm(*(share.denominator for share in line.shares))
        weighted = total(int(share * parts) * cycle for share, cycle in zip(line.shares, cycles, strict=False))
        program.terms["cycle_time"] = (
            (weighted, program.scale.unit / parts) if line.preset is WORKERS else (cycles[0], program.scale.unit)
        )
        tails = [self._sequences.schedule(variant) for variant in variants if len(program.positions) > 1]
        self._means: list[list[list[Any]]] = [[] for _ in program.stations]
        for station, means in enumerate(self._means):
            program.checkpoint()
            for variant, cycle in enumerate(cycles):
                means.append(
                    [self._latest_end(station, variant, tails[variant])] if tails else self._sums(station, variant)
                )
                margin = self._margin(station, variant)
                if line.has_teams:
                    self._hold_team(station, [mean + margin for mean in means[-1]], cycle)
                else:
                    self._hold(station, means[-1][0] + margin, cycle)
        for variant, cycle in enumerate(cycles):
            self._share_the_work(variant, cycle)

    def _sums(self, station: int, variant: int) -> list[Any]:
        program, here = self._program, self._program.here(station)
        sums = [
            total(program.scale.time(worker, task, variant) * flag for task, flag in here.items())
            + self._sequences.lost(station, worker, variant)
            for worker in program.workers
        ]
        if program.line.has_teams or len(sums) == 1:
            return [program.number(program.scale.longest, each) for each in sums]
        mean = program.number(program.scale.longest)
        for each, hired in zip(sums, program.hired[station][0], strict=True):
            self._model.add(mean >= each).only_enforce_if(hired)
        self._model.add(
            mean >= total(program.scale.fastest(task, variant, program.workers) * flag for task, flag in here.items())
        )
        return [mean]

    def _latest_end(self, station: int, variant: int, tails: list[Any]) -> Any:
        program, mean = self._program, self._program.number(self._program.capacity)
        for task, flag in program.here(station).items():
            self._model.add(tails[task] <= mean).only_enforce_if(flag)
        for position, working in enumerate(program.working[station]):
            posted = program.posted_at(station, position)
            work = total(program.scale.fastest(task, variant, self._doers(mode)) * flag for task, mode, flag in posted)
            self._model.add(work <= mean)
            self._model.add(work <= program.capacity * working)
        return mean

    def _doers(self, position: int) -> range:
        line = self._program.line
        if line.has_cobots and position != PERSON:
            return range(line.worker_for(position), line.worker_for(position) + 1)
        return self._program.workers

    def _margin(self, station: int, variant: int) -> Any:
        """Rounded down: the square of one tick more is above the sum."""
        program = self._program
        if not program.scale.squares:
            return 0
        squares = program.scale.squares[variant]
        margin, square = program.number(most := isqrt(sum(squares))), program.number((most + 1) ** 2)
        self._model.add_multiplication_equality(square, [margin + 1, margin + 1])
        self._model.add(square > total(squares[task] * flag for task, flag in program.here(station).items()))
        return margin

    def _hold(self, station: int, load: Any, cycle: Any) -> None:
        program, model = self._program, self._model
        rooms = {count: floor(count * program.limit / program.scale.unit) for count in program.copies[station]}
        for count, flag in program.copies[station].items():
            model.add(load < count * (cycle + 1)).only_enforce_if(flag)
        if rooms:
            model.add(load <= total(rooms[count] * flag for count, flag in program.copies[station].items()))
        else:
            model.add(load <= cycle)
            model.add(load <= program.capacity * total(program.working[station]))

    def _hold_team(self, station: int, loads: list[Any], cycle: Any) -> None:
        """In one cycle, the members finish a whole unit between them. Each one's part is rounded up."""
        program, model, parts = self._program, self._model, []
        for load, hired in zip(loads, program.hired[station][0], strict=True):
            parts.append(part := program.number(_PARTS))
            work = program.number(_PARTS * (program.capacity + 1))
            model.add_multiplication_equality(work, [part, program.number(2 * program.scale.longest, load)])
            model.add(work <= _PARTS * (cycle + 1))
            model.add(part == 0).only_enforce_if(~hired)
        model.add(total(parts) + program.people[station] > _PARTS).only_enforce_if(program.working[station][0])

    def _share_the_work(self, variant: int, cycle: Any) -> None:
        """Implied by the rest, but it gives the bounds: nobody has more than a cycle of work."""
        program, line, scale = self._program, self._program.line, self._program.scale
        for worker in program.workers if program.does and not line.most_copies else ():
            work = total(scale.time(worker, task, variant) * does[worker] for task, does in enumerate(program.does))
            posts = total(each[worker] for own in program.hired for each in own)
            self._model.add(work <= (cycle if line.staff.named else program.capacity * posts))
        work = sum(scale.fastest(task, variant, program.doers) for task in program.tasks)
        self._model.add(work <= (program.capacity + bool(line.most_copies)) * total([*program.people, program.cobots]))

    def cut_off(self, station: Station, timing: Timing) -> bool:
        """If the station is over the limit, bar it with these tasks or more, wherever it has no lower mean load.

        Return whether that could be done.
        """
        program, line, unit = self._program, self._program.line, self._program.scale.unit
        late = [variant for variant, pace in enumerate(timing.paces) if not pace.within(program.limit)]
        if not late or (line.is_ordered and not program.scale.exact):
            return False
        loads, copies = [own[late[0]] for own in timing.loads], timing.copies
        for number, means in enumerate(self._means):
            if (alike := program.holding(number, station.tasks)) is None:
                continue
            if len(program.positions) == 1:
                alike += [program.hired[number][0][worker] for worker in station.crew]
                alike += [program.copies[number][copies]] if line.most_copies else []
            elif program.does and (line.efficiencies or len({own[late[0]] for own in line.skipped}) > 1):
                alike += [program.does[turn.task][station.crew[turn.position]] for turn in station.turns]
            lower = [program.flag() for _ in loads if program.scale.exact]
            for flag, load, worker in zip(lower, loads, station.crew, strict=False):
                most = load.mean - unit if len(loads) > 1 else copies * program.limit - root(load.square)
                self._model.add(means[late[0]][worker * line.has_teams] <= floor(most / unit)).only_enforce_if(flag)
            self._model.add_bool_or(lower).only_enforce_if(alike)
        return True

    def stations(self, value: Callable[[Any], int]) -> list[Station]:
        program, sequences, line = self._program, self._sequences, self._program.line
        turns: list[list[Turn]] = [[] for _ in program.stations]

        def when(task: int) -> tuple[int, ...]:
            own = [sequences.ranks] if sequences.ranks else [*sequences.starts, *sequences.ends]
            return tuple(value(each[task]) for each in own)

        for task in sorted(line.line.order, key=when):
            station, position = next(post for post, flag in program.posted[task].items() if value(flag))
            turns[station].append(Turn(task, position, line.u_shaped and bool(value(program.back[task]))))
        found = []
        for own, hired, people in zip(turns, program.hired, program.people, strict=True):
            crews = [[worker for worker, flag in enumerate(each) if value(flag)] for each in hired]
            crew = (
                line.crew_for(own, [(each or [NOBODY])[0] for each in crews])
                if len(line.positions) > 1
                else crews[0] * (1 if line.has_teams else value(people))
            )
            found.append(Station(tuple(own), tuple(crew)))
        return found[: 1 + max(number for number, own in enumerate(turns) if own)]
