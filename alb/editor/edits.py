"""What a user can do to a board. Each edit is a request from the page, and gives the board after it."""

from msgspec import Struct
from msgspec.structs import replace

from alb.core.errors import InputError
from alb.core.places import key_of, new_labels, without_side
from alb.core.rows import label_of
from alb.editor.board import Board, Column, is_labelled, modes_of
from alb.editor.placing import Hand
from alb.io.tables.words import is_none
from alb.line.instance import LineInstance
from alb.line.today import labels_in

_LONGEST_LABEL = 40


class Edit(Struct, tag_field="do", tag=str.lower):
    def on(self, line: LineInstance, board: Board) -> Board:
        raise NotImplementedError


class Move(Edit):
    """A task that gets another station or operator is locked there, or a repair would simply take it back."""

    tasks: list[str]
    place: int | None  # None is the tray
    operator: str = ""
    before: str | None = None
    mode: str | None = None

    def on(self, line: LineInstance, board: Board) -> Board:
        refuse_unknown(line, self.tasks)
        if self.place is None:
            return board.without(self.tasks)
        column = _column(board, self.place)
        if self.operator not in line.model.positions or self.mode not in (None, *modes_of(line.model)):
            raise InputError("this line has no such operator")
        after = Hand(line, board, self.tasks).dropped(self.place, self.operator, self.before, self.mode)
        new = (task for task, mode in after.columns[self.place].turns if (task, mode) not in column.turns)
        return replace(after, locks=tuple(dict.fromkeys([*board.locks, *new])))


class Lock(Edit):
    tasks: list[str]
    locked: bool

    def on(self, line: LineInstance, board: Board) -> Board:
        locks = {*board.locks, *self.tasks} if self.locked else set(board.locks) - set(self.tasks)
        return replace(board, locks=tuple(task for task in board.tasks if task in locks))


class Staff(Edit):
    """A named person who works elsewhere changes places with the one who is replaced."""

    place: int
    operator: str
    people: tuple[str, ...]  # one for each parallel copy

    def on(self, line: LineInstance, board: Board) -> Board:
        model, people = line.model, self.people if line.model.has_teams else self.people[:1] * len(self.people)
        if self.operator not in model.positions or not 0 < len(people) <= (model.most_copies or 1):
            raise InputError("a station of this line cannot have that crew")
        column = _column(board, self.place)
        leaving = iter([name for name in column.crew.get(self.operator, ()) if name not in people])
        for place, other in enumerate(board.columns if model.staff.named else ()):
            crew = {
                operator: tuple(next(leaving, "") if name and name in people else name for name in names)
                for operator, names in other.crew.items()
                if (place, operator) != (self.place, self.operator)
            }
            board = board.with_column(place, replace(other, crew=crew))
        column = board.columns[self.place]
        return board.with_column(self.place, replace(column, crew=column.crew | {self.operator: people}))


class AddStation(Edit):
    place: int  # how many come before it

    def on(self, line: LineInstance, board: Board) -> Board:
        if line.model.fixed_stations:
            raise InputError(f"this line has exactly {line.model.fixed_stations} stations; change that in its settings")
        taken = [*(column.label for column in board.columns), *labels_in(line.rows_today)]
        new, at = Column(next(new_labels(taken)) if is_labelled(line) else ""), max(self.place, 0)
        return replace(board, columns=(*board.columns[:at], new, *board.columns[at:]))


class RemoveStation(Edit):
    """Its tasks go to the tray. A station that is built and has work today stays, without any."""

    place: int

    def on(self, line: LineInstance, board: Board) -> Board:
        column = _column(board, self.place)
        board = board.without(column.tasks)
        stands_today = line.model.is_built and column.label not in free_labels(line, board)
        if stands_today or len(board.columns) in (1, line.model.fixed_stations):
            return board.with_column(self.place, Column(column.label))
        return replace(board, columns=board.columns[: self.place] + board.columns[self.place + 1 :])


class Label(Edit):
    place: int
    label: str

    def on(self, line: LineInstance, board: Board) -> Board:
        column, label = _column(board, self.place), " ".join(self.label.split())
        if column.label not in free_labels(line, board):
            raise InputError("this station keeps its label")
        if key_of(label) in (key_of(each.label) for each in board.columns if each is not column):
            raise InputError(f"there is a station {label} already")
        if is_none(label) or len(label) > _LONGEST_LABEL or (line.model.sides and without_side(label)[1]):
            raise InputError(f"'{label}' cannot be a label. Use a short one without a side, such as 065")
        return board.with_column(self.place, replace(column, label=label))


def free_labels(line: LineInstance, board: Board) -> set[str]:
    """Those that the user may change: of the stations that today's line does not have."""
    today = set(map(key_of, {label_of(row) for row in line.rows_today}))
    return {column.label for column in board.columns if column.label and key_of(column.label) not in today}


def refuse_unknown(line: LineInstance, tasks: list[str]) -> None:
    if not (tasks and line.line.index.keys() >= set(tasks)):
        raise InputError("the line has no such task")


def _column(board: Board, place: int) -> Column:
    if not 0 <= place < len(board.columns):
        raise InputError("the plan has no such station")
    return board.columns[place]
