"""The instance: its settings, its operators, and how a plan is written down."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import msgspec

from alb.core.case import Case
from alb.core.errors import InputError, raise_all
from alb.core.line import shares_of
from alb.core.ordered_line import EITHER, OrderedLine, Turn
from alb.core.schema import Amount
from alb.core.takt import TaktSettings
from alb.core.times import Times
from alb.core.view import Lane
from alb.problems.multi_manned.schedule import Schedule

TWO_SIDES = ("L", "R")
SIDE_WORDS = {
    word: side
    for side, words in ((0, ("l", "lh", "left")), (1, ("r", "rh", "right")), (EITHER, ("e", "either", "", "-")))
    for word in words
}


@dataclass(frozen=True, kw_only=True)
class MultiMannedSettings(TaktSettings):
    demand: dict[str, Amount] | None = None
    layout: Literal["straight", "two_sided"] = "straight"
    max_operators: Annotated[int, msgspec.Meta(ge=1, le=50)] | None = None


class MultiMannedInstance(OrderedLine):
    kind = "multi_manned"
    Settings = MultiMannedSettings
    columns = {"side": str}  # noqa: RUF012
    optional_columns = {"side": tuple(SIDE_WORDS)}  # noqa: RUF012
    plan_columns = ("operator", "order")

    def __init__(self, case: Case, settings: MultiMannedSettings) -> None:
        super().__init__(case, settings)
        self.times = Times.of(case.table)
        self.shares = shares_of(self.times.models, settings.demand)
        if settings.layout == "two_sided":
            if settings.max_operators not in (None, 2):
                raise InputError("layout=two_sided has the operators L and R; leave max_operators out")
            self.operators, self.sides = TWO_SIDES, self._read_sides()
        elif settings.max_operators:
            self.operators = tuple(str(number + 1) for number in range(settings.max_operators))
        else:
            raise InputError(
                "problem=multi_manned needs max_operators=N or layout=two_sided. "
                "For one operator a station, add problem=simple"
            )
        # With a cycle time, the operators take its place among the objectives.
        self.ask({"stations": self.stations, "operators" if self.cycle_time else "cycle_time": None})
        self.no_question &= self.cycle_time is None

    @classmethod
    def claim(cls, case: Case) -> int:
        return 5 if cls.is_named_by(case.settings) else 0

    @classmethod
    def is_named_by(cls, settings: Mapping[str, Any]) -> bool:
        """A misspelt two_sided counts too, so that the error names this problem's layouts."""
        return settings.get("max_operators") is not None or "side" in str(settings.get("layout")).lower()

    @classmethod
    def columns_for(cls, settings: Mapping[str, Any]) -> Mapping[str, type]:
        return cls.columns if settings.get("layout") == "two_sided" else {}

    @classmethod
    def offer(cls, unused: Sequence[str]) -> str | None:
        return "The column side limits nothing; layout=two_sided makes it count." if "side" in unused else None

    def _read_sides(self) -> tuple[int, ...]:
        cells = self.case.table.texts.get("side", ("",) * len(self.line.tasks))
        odd = (
            (task, cell) for task, cell in zip(self.line.tasks, cells, strict=True) if cell.lower() not in SIDE_WORDS
        )
        raise_all([f"task {task}: side is '{cell}', but must be L, R, or E for either" for task, cell in odd])
        return tuple(SIDE_WORDS[cell.lower()] for cell in cells)

    def advice(self) -> list[str]:
        if self.sides and "side" not in self.case.table.texts:
            return ["The table has no column side, so either operator may do any task."]
        return []

    def station_of(self, turns: Sequence[Turn]) -> dict[str, Any]:
        """Operators who are alike are numbered as they first appear, so that none is left out."""
        name = self.line.tasks
        working = range(len(self.operators)) if self.sides else dict.fromkeys(operator for _, operator in turns)
        sequences = ([name[task] for task, own in turns if own == operator] for operator in working)
        return {
            "tasks": [name[task] for task, _ in turns],
            "sequences": dict(zip(self.operators, sequences, strict=False)),
        }

    def turns_of(self, station: dict[str, Any]) -> list[Turn]:
        schedule = self.schedule(station)
        return [(task, self.operators.index(schedule.operator_of[task])) for task in schedule.by_start()]

    def schedule(self, station: dict[str, Any]) -> Schedule:
        """The station's tasks, timed."""
        return Schedule(self.line, self.times, station["sequences"])

    def lanes_of(self, station: dict[str, Any]) -> tuple[Lane, ...]:
        return self.schedule(station).lanes()
