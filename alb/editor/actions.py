"""What the page can ask for, apart from the edits of a board."""

from typing import Literal

from msgspec import Struct

from alb.core.schema import Natural, Seconds
from alb.editor.edits import AddStation, Label, Lock, Move, RemoveStation, Staff


class _Action(Struct, tag_field="do", tag=str.lower):
    pass


class Set(_Action):
    key: str
    entry: str | bool | list[str]
    strict: bool = False  # refuse it if the line cannot then be read. Some settings only make sense in pairs


class Answer(_Action):
    """To the reader's question."""

    number: Natural


class Undo(_Action):
    steps: Literal[1, -1] = 1  # -1 is a redo


class Scenario(_Action):
    how: Literal["keep", "open", "delete"]
    name: str


class Solve(_Action):
    task: Literal["repair", "optimise", "report"]
    seconds: Seconds | None = None


class Stop(_Action):
    pass


class Settle(_Action):
    """Takes one of the solver's plans, or none."""

    choice: Natural | None


Action = (
    Move | Lock | Staff | AddStation | RemoveStation | Label | Set | Answer | Undo | Scenario | Solve | Stop | Settle
)


class Request(Struct):
    revision: int  # of the work as the page showed it
    action: Action


class Holding(Struct):
    revision: int
    tasks: list[str]
