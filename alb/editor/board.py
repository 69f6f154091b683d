"""A plan while it is being edited. It may break any rule, and it outlives a change of the line's settings."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import ceil
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from alb.core.case import Row
from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.places import Places
from alb.core.rows import MOVED, by_order, label_of, stated_operators, station_numbers
from alb.line.cobots import MODES, PERSON, told_apart
from alb.line.draft import in_one_order
from alb.line.instance import LineInstance
from alb.line.model import EITHER, LineModel, Turn

BACK = "back"
_MOST_EMPTY_STATIONS = 200

Turns = tuple[tuple[str, str], ...]
"""Task ids in one order of work, each with its mode: the operator who does it, or the leg of a U."""


class Column(Struct, frozen=True, omit_defaults=True):
    """A station. Its crew has, by operator, a name for each parallel copy, which is empty for anybody or nobody."""

    label: str = ""
    turns: Turns = ()
    crew: dict[str, tuple[str, ...]] = {}

    @property
    def tasks(self) -> list[str]:
        return [task for task, _ in self.turns]


class Board(Struct, frozen=True, omit_defaults=True):
    columns: tuple[Column, ...]
    locks: tuple[str, ...] = ()  # tasks that the solver leaves alone

    @property
    def tasks(self) -> list[str]:
        """Those that are not in the tray."""
        return [task for column in self.columns for task in column.tasks]

    def with_column(self, place: int, column: Column) -> "Board":
        return replace(self, columns=(*self.columns[:place], column, *self.columns[place + 1 :]))

    def labelled(self, labels: Sequence[str]) -> "Board":
        columns = zip(self.columns, labels, strict=False)
        return replace(self, columns=tuple(replace(column, label=label) for column, label in columns))

    def without(self, tasks: Iterable[str]) -> "Board":
        """They go to the tray."""
        gone = set(tasks)
        columns = (
            replace(each, turns=tuple(turn for turn in each.turns if turn[0] not in gone)) for each in self.columns
        )
        return Board(tuple(columns), tuple(task for task in self.locks if task not in gone))


def is_labelled(line: LineInstance) -> bool:
    """Where the line exists today, a station keeps its label or number whatever opens or closes before it."""
    return line.model.is_built or any(row["station"] for row in line.rows_today)


def modes_of(model: LineModel) -> tuple[str, ...]:
    return ("", BACK) if model.u_shaped else model.modes


def operators_in(model: LineModel, mode: str) -> list[str]:
    """Those whom a task in this mode keeps busy."""
    return [model.positions[at] for at in model.occupied_by(model.modes.index(mode))] if model.has_sequences else [""]


def usual_mode(model: LineModel, task: str) -> str:
    return model.modes[max(model.sides[model.line.index[task]], 0) if model.sides else 0]


def in_workable_order(model: LineModel, turns: Turns) -> Turns:
    """As near to this one as precedence allows."""
    modes, positions = dict(turns), {mode: at for at, mode in enumerate(model.modes)}
    numbered = [Turn(model.line.index[task], positions.get(mode, 0), mode == BACK) for task, mode in turns]
    return tuple((task := model.line.tasks[turn.task], modes[task]) for turn in in_one_order(model, numbered))


def as_plan(model: LineModel, board: Board) -> Plan:
    return {"stations": [as_station(model, column) for column in board.columns]}


def as_station(model: LineModel, column: Column) -> dict[str, Any]:
    station: dict[str, Any] = {"tasks": column.tasks} | ({"place": column.label} if column.label else {})
    if model.has_sequences:
        sequences: dict[str, list[str]] = {}
        for task, mode in column.turns:
            for operator in operators_in(model, mode):
                sequences.setdefault(operator, []).append(task)
        workers = {operator: crew[0] for operator, crew in column.crew.items() if operator in sequences and crew[0]}
        staff = {} if not workers else {"worker": workers[MODES[PERSON]]} if model.has_cobots else {"workers": workers}
        return station | {"sequences": dict(sorted(sequences.items()))} | staff
    station |= {BACK: [task for task, mode in column.turns if mode == BACK]} if model.u_shaped else {}
    if not (column.turns or model.preset.staffs_empty):
        return station
    crew = column.crew.get("", ("",))
    if model.has_teams:
        return station | {"team": (team := list(filter(None, crew))), "operators": len(team) or 1}
    station |= {"operators": len(crew) if column.turns else 1} if model.most_copies else {}
    return station | ({"worker": crew[0]} if crew[0] else {})


def rows_on(line: LineInstance, board: Board) -> list[Row]:
    return line.rows(as_plan(line.model, board))


def board_of(line: LineInstance, plan: Plan) -> Board:
    return _from_rows(line, line.rows(plan))


def board_in(line: LineInstance, rows: Sequence[Row]) -> Board:
    """From a table, as `alb check` reads it where it can. The tasks that were moved by hand there are locked."""
    board = _from_rows(line, rows)
    with suppress(InputError):
        board = ordered_like(line.model, board_of(line, line.plan_from(rows)), board.tasks)
    moved = {row["task"] for row in rows if MOVED in row}
    return replace(board, locks=tuple(task for task in board.tasks if task in moved))


def ordered_like(model: LineModel, board: Board, tasks: Sequence[str]) -> Board:
    """Where the order of work changes no load, neither a table nor a solver keeps it, but the user may have one."""
    if model.is_ordered:
        return board
    rank = {task: place for place, task in enumerate(tasks)}
    turns = (tuple(sorted(each.turns, key=lambda turn: rank.get(turn[0], len(rank)))) for each in board.columns)
    columns = (
        replace(each, turns=in_workable_order(model, own)) for each, own in zip(board.columns, turns, strict=True)
    )
    return replace(board, columns=tuple(columns))


def empty_board(line: LineInstance) -> Board:
    """It has about as many stations as the work needs."""
    model = line.model
    work = max(model.best_hands.times.loads(model.line.order, 0))
    needed = ceil(work / model.takt / len(model.positions)) if model.takt else model.most_people or 1
    count = model.plan_length or min(model.most_stations or needed, _MOST_EMPTY_STATIONS)
    return fitted(line, Board((Column(),) * max(count, 1)))


def _from_rows(line: LineInstance, rows: Sequence[Row]) -> Board:
    model, seen = line.model, set[str]()
    placed = station_numbers(by_order(rows))
    columns = [Column()] * max((number for number, _ in placed), default=1)
    for number, row in placed:
        column, task, (mode, worker) = columns[number - 1], row["task"], _post_in(model, row)
        copies = stated_operators(row)
        people = tuple(model.staff.people_in(worker)) or ("",)
        crew = people if copies is None or model.has_teams else people[:1] * max(copies, 1)
        operator = operators_in(model, mode)[0] if mode in modes_of(model) else mode
        known = {key: names for key, names in column.crew.items() if any(names) or not any(crew)}
        turns = (*column.turns, (task, mode)) if task and task not in seen else column.turns
        columns[number - 1] = Column(label_of(row) * ("label" in row), turns, {operator: crew} | known)
        seen.add(task)
    return fitted(line, Board(tuple(columns)))


def _post_in(model: LineModel, row: Row) -> tuple[str, str]:
    """The row's mode, or an empty one if this line has no such, and its workers."""
    operator, worker = row.get("operator", ""), row.get("worker", "")
    if not model.has_sequences:
        return BACK * (row.get("leg", "").lower() == BACK), worker or operator
    if model.has_cobots:
        operator, worker = told_apart(operator, worker, model.staff.spellings)
        return operator or MODES[PERSON], worker
    position = model.position_of(operator)
    if position is None or position == EITHER or position >= len(model.modes):
        return "", worker
    return model.modes[position], worker


def fitted(line: LineInstance, board: Board) -> Board:
    """The board with only what this line can have. The tasks of a station that it lacks go to the tray."""
    model, columns = line.model, [_fitted_column(line.model, each) for each in board.columns]
    if model.places and any(column.label for column in columns):
        found = dict(zip(map(Places(model.places).find, (each.label for each in columns)), columns, strict=True))
        columns = [found.get(place, Column()) for place in range(len(model.places))]
    columns += [Column()] * ((model.plan_length or 0) - len(columns))
    keeps_labels = is_labelled(line)
    labels: Sequence[str] = model.places or [column.label * keeps_labels for column in columns]
    if keeps_labels and not all(labels):
        labels = [str(number) for number in range(1, len(columns) + 1)]
        with suppress(InputError):  # today's line may make no sense
            labels = line.matching(as_plan(model, Board(tuple(columns)).labelled([""] * len(columns)))).labels
    board = replace(board, columns=tuple(columns)).labelled(labels)
    placed = set(board.tasks)
    return replace(board, locks=tuple(task for task in board.locks if task in placed))


def _fitted_column(model: LineModel, column: Column) -> Column:
    modes, known = modes_of(model), (turn for turn in column.turns if turn[0] in model.line.index)
    turns = tuple((task, mode if mode in modes else usual_mode(model, task)) for task, mode in known)
    names = set() if model.staff.identical else model.staff.index
    crew = {
        operator: tuple(name * (name in names) for name in people[: None if model.most_copies else 1])
        for operator, people in column.crew.items()
        if operator in model.positions and model.is_personal(model.positions.index(operator))
    }
    return Column(column.label, turns, {operator: people for operator, people in crew.items() if people != ("",)})


def rebased(board: Board, old: Board, new: Board) -> Board:
    """Other settings may read more of the file's plan, such as its workers or sides, which turns `old` into `new`.

    The board takes that over, wherever the user has left it as it was.
    """
    if board.columns == old.columns:
        return replace(new, locks=board.locks)
    before, after = ({column.label: column for column in each.columns if column.label} for each in (old, new))
    for place, column in enumerate(board.columns):
        if (was := before.get(column.label)) and (now := after.get(column.label)) and {*column.tasks} & {*was.tasks}:
            modes = dict(now.turns)
            turns = tuple(
                (task, modes.get(task, mode) if (task, mode) in was.turns else mode) for task, mode in column.turns
            )
            board = board.with_column(
                place, Column(column.label, turns, now.crew if column.crew == was.crew else column.crew)
            )
    return board


def differ(one: Board, other: Board) -> bool:
    """Whether the second places a task otherwise than the first, or is the only one to place any."""
    common = {*one.tasks} & {*other.tasks}
    first, second = (each.without({*each.tasks} - common).columns for each in (one, other))
    return first != second if common else bool(other.tasks)
