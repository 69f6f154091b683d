"""Where a dropped task comes to lie, and which stations could take it. Only the check says what is wrong."""

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from msgspec.structs import replace

from alb.core.checks import known, with_labels
from alb.editor.board import (
    Board,
    Column,
    Turns,
    as_plan,
    as_station,
    in_workable_order,
    modes_of,
    operators_in,
    usual_mode,
)
from alb.line.check import station_faults
from alb.line.cobots import COBOT, JOINT, MODES, PERSON
from alb.line.instance import LineInstance
from alb.line.model import EITHER, LineModel
from alb.line.plans import Written, station_in, written
from alb.line.timing import Timing

_MOST_SLOTS = 12  # that are tried in one operator's work


def posts_at(model: LineModel, column: Column) -> list[str]:
    """The operators that the board shows. Of many who are alike, one without work is enough."""
    if model.sides or model.has_cobots or not model.has_sequences:
        return list(model.positions)
    last = max((model.positions.index(mode) for _, mode in column.turns), default=-1)
    return list(model.positions[: last + 2])


class Hand:
    """Some tasks, lifted from a board."""

    def __init__(self, line: LineInstance, board: Board, tasks: Sequence[str]) -> None:
        self._line, self._model, self._board, self.rest = line, line.model, board, board.without(tasks)
        placed = {task: mode for column in board.columns for task, mode in column.turns}
        held = dict.fromkeys(tasks)
        turns = [turn for turn in placed.items() if turn[0] in held]
        loose = ((task, usual_mode(line.model, task)) for task in held if task not in placed)
        self._turns = in_workable_order(line.model, (*turns, *loose))

    def dropped(self, place: int, operator: str, before: str | None, mode: str | None = None) -> Board:
        """They go before that task of the operator's, or last. If they are new to the operator, a better place near
        that one is taken, so that a station which could take them does so wherever they are let go.
        """
        column = self._board.columns[place]
        if mode is None and {task for task, _ in self._turns} <= set(self._work(column.turns, operator)):
            rest, own = self.rest.columns[place].turns, tuple(turn for turn in column.turns if turn in self._turns)
            slot = next((at for at, (task, _) in enumerate(rest) if task == before), len(rest))
            return self._board.with_column(place, replace(column, turns=self._inserted(rest, own, slot)[0]))
        boards = self._boards(place, operator, before, mode)
        return boards[0] if len(boards) == 1 else min(boards, key=lambda board: len(self._violations(board)))

    def refusals(self, labels: Sequence[str], is_wanted: Callable[[], bool]) -> list[dict[str, str]]:
        """For each station and operator, a violation that the drop would add, or an empty text."""
        stations, usual = written(as_plan(self._model, self.rest)), set(self._violations(self.rest))
        misplaced, found = set(self._line.misplaced_in(stations)), []

        def refusal(place: int, operator: str) -> str:
            # That part of the check is quick, and rules out most of a long line.
            columns = (next(self._placings(place, turns, None)) for turns in self._ways(operator, None))
            plans = ([*stations[:place], self._stated(each), *stations[place + 1 :]] for each in columns)
            new = [[each for each in self._line.misplaced_in(plan) if each not in misplaced] for plan in plans]
            if all(new):
                return with_labels(new[0][0], labels)
            boards = self._boards(place, operator)
            added = min(([each for each in self._violations(board) if each not in usual] for board in boards), key=len)
            return "".join(added[:1])

        for place, column in enumerate(self._board.columns):
            found.append({each: refusal(place, each) for each in posts_at(self._model, column) if is_wanted()})
        return found

    def _boards(self, place: int, operator: str, before: str | None = None, mode: str | None = None) -> list[Board]:
        """One for each way in which the operator could take the tasks."""
        return [self.rest.with_column(place, self._best(place, turns, before)) for turns in self._ways(operator, mode)]

    def _violations(self, board: Board) -> list[str]:
        return self._line.check(as_plan(self._model, board)).violations

    def _stated(self, column: Column) -> Written:
        return Written(**as_station(self._model, column))

    def _work(self, turns: Turns, operator: str) -> list[str]:
        return [task for task, mode in turns if operator in operators_in(self._model, mode)]

    def _ways(self, operator: str, mode: str | None) -> list[Turns]:
        """The modes that the tasks may get, unless one is asked for. On a U, the leg that they have comes first."""
        if mode is not None:
            return [tuple((task, mode) for task, _ in self._turns)]
        if self._model.u_shaped:
            return list(dict.fromkeys([self._turns, *(self._ways("", leg)[0] for leg in modes_of(self._model))]))
        return [tuple((task, self._mode_for(task, own, operator)) for task, own in self._turns)]

    def _mode_for(self, task: str, mode: str, operator: str) -> str:
        model, number = self._model, self._model.line.index[task]
        if model.sides and model.sides[number] != EITHER and len(self._turns) > 1:
            return usual_mode(model, task)
        if model.has_cobots:
            alone = [model.worker_for(COBOT)] if operator != MODES[PERSON] else model.staff.candidates
            needs_help = not any(model.times.of_task(number, each) for each in alone)
            if mode == MODES[JOINT] or (needs_help and model.times.of_task(number, model.worker_for(JOINT))):
                return MODES[JOINT]
        return operator

    def _best(self, place: int, turns: Turns, before: str | None) -> Column:
        """The first order of work in which the check finds no fault at the station, or else the quickest."""
        if not self._model.is_ordered:
            return next(self._placings(place, turns, before))
        tried = []
        for column in self._placings(place, turns, before):
            station = station_in(self._model, stated := self._stated(column))
            timing = self._line.recall(Timing, self._model, station)
            if not any(station_faults(self._model, stated, station, timing, place + 1)):
                return column
            tried.append((timing.pace, column))
        return min(tried, key=itemgetter(0))[1]

    def _placings(self, place: int, turns: Turns, before: str | None) -> Iterator[Column]:
        """The station with these turns at each place that keeps precedence, from the one that was pointed at."""
        column = self._staffed(place, turns)
        rest, modes = column.turns, {operator for _, mode in turns for operator in operators_in(self._model, mode)}
        slots = [at for at, (_, mode) in enumerate(rest) if modes & set(operators_in(self._model, mode))] + [len(rest)]
        aim = next((rank for rank, at in enumerate(slots[:-1]) if rest[at][0] == before), len(slots) - 1)
        nearest = [slots[rank] for rank in sorted(range(len(slots)), key=lambda rank: abs(rank - aim))]
        for slot in nearest[:_MOST_SLOTS]:
            order, is_workable = self._inserted(rest, turns, slot)
            if is_workable:
                yield replace(column, turns=order)
        last_resort = in_workable_order(self._model, (*rest[: nearest[0]], *turns, *rest[nearest[0] :]))
        yield replace(column, turns=last_resort)

    def _inserted(self, rest: Turns, turns: Turns, slot: int) -> tuple[Turns, bool]:
        """Also whether each operator's order then keeps precedence. Between operators, the order gives way to that."""
        workable = in_workable_order(self._model, typed := (*rest[:slot], *turns, *rest[slot:]))
        is_kept = all(self._work(typed, each) == self._work(workable, each) for each in self._model.positions)
        return workable if is_kept else typed, is_kept

    def _staffed(self, place: int, turns: Turns) -> Column:
        """An operator who gets a first task gets the quickest worker who is free, and the copies that it needs."""
        model, column = self._model, self.rest.columns[place]
        crew, staff = dict(column.crew), model.staff
        for operator in (each for at, each in enumerate(model.positions) if model.is_personal(at)):
            if (tasks := known(model.line, self._work(turns, operator))) and not self._work(column.turns, operator):
                people = crew.get(operator, ("",))
                if not (staff.identical or any(people)):
                    crews = [crew, *(each.crew for each in self.rest.columns if each is not column)]
                    people = (
                        _quickest(model, tasks, [name for each in crews for own in each.values() for name in own]),
                    )
                copies = min(max(model.needs[task] for task in tasks), model.hands) if model.needs else len(people)
                crew |= {operator: people[:1] * copies if model.needs else people}
        return replace(column, crew={operator: people for operator, people in crew.items() if people != ("",)})


def _quickest(model: LineModel, tasks: Sequence[int], hired: Sequence[str]) -> str:
    staff, times = model.staff, model.times

    def slowness(worker: int) -> tuple[int, object]:
        return sum(times.of_task(task, worker) is None for task in tasks), max(times.loads(tasks, worker))

    free = (each for each, most in enumerate(staff.stock) if most is None or hired.count(staff.names[each]) < most)
    return "" if (worker := min(free, key=slowness, default=None)) is None else staff.names[worker]
