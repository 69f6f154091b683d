"""The contract between a rule and everything else."""

from abc import abstractmethod
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import Any, ClassVar

from alb.core.case import Table
from alb.core.checks import Violation
from alb.core.criterion import Criterion, Stations
from alb.core.errors import listing
from alb.core.primitives import Primitive

__all__ = ["Rule", "Shortcut", "Stations"]


class Shortcut(Enum):
    """What a search may assume, to skip plans. Each is off unless every rule that is on declares it safe."""

    MAXIMAL_LOADS = auto()
    """Taking a task out of a station never breaks the rule, so a station may be filled until nothing more fits."""

    DOMINANCE = auto()
    """Two tasks of one `dominance_class` can always change places, so Jackson's rule may put the longer one first."""

    REVERSAL = auto()
    """The rule ignores the stations' numbers, so the line may be filled from its end."""

    MERGING = auto()
    """Two neighbouring stations may merge whenever their times fit, which bounds the number of stations."""


class Rule(Criterion):
    """A condition on which tasks may share a station, or stand at which.

    A rule is on when one of its settings is given. One that has no settings is on when the table has its column.
    """

    similar_header: ClassVar[str] = ""  # a pattern. If its column is missing, one with such a header is asked about
    shortcuts: ClassVar[Collection[Shortcut]] = ()

    @classmethod
    def is_on(cls, table: Table, settings: Mapping[str, Any]) -> bool:
        """Whether the case has this rule."""
        if cls.setting_names():
            return bool(cls.given(settings))
        return any(any(table.texts.get(header) or table.amounts.get(header) or ()) for header in cls.columns)

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> str | None:
        """While the rule is off: one line on the table's unused columns that could feed it, given their headers."""
        found = [header for header in cls.columns if header in (*texts, *numbers)]
        if not (found and cls.setting_names()):
            return None
        return f"The column {found[0]} limits nothing; {cls.setting_names()[0]}=... switches its rule on."

    @abstractmethod
    def violations(self, stations: Stations) -> Iterable[str]:
        """The independent check, in plain Python and exact numbers: a sentence or a `Violation` for each breach."""

    def lower(self) -> Iterable[Primitive]:
        """The same rule for the solvers. It must allow exactly the plans that `violations` allows, and any
        empty station.

        Without it the rule is opaque: it may then span stations, and solvers have to ask `violations` of each plan.
        """
        return ()

    @property
    def is_opaque(self) -> bool:
        return type(self).lower is Rule.lower

    def constrain(self, model: Any, here: Sequence[Any], station: int) -> None:
        """The SCIP constraints for a `StationTest` at one station. `here[task]` is 1 if the task is there.

        Without them, `algo=mip` refuses the rule. The other primitives bring their own constraints.
        """
        raise NotImplementedError

    def dominance_class(self, task: int) -> Hashable:
        """Under DOMINANCE, a task takes the place only of one with an equal value. By default all are equal."""
        return None

    def obstacles(self, groups: Stations, stations: int | None) -> Iterable[str]:
        """Reasons, found without search, why the rule leaves no plan, and what would help.

        Each of `groups` holds tasks that must share a station, or one task alone. `stations` is the most there may be.
        """
        return ()

    def loosened(self) -> Iterable[Mapping[str, Any]]:
        """Ever looser settings, to be tried when a search has proved that the rule leaves no plan."""
        return ()

    def breach(self, sentence: str, tasks: Iterable[int], station: int) -> Violation:
        """For `violations`: the sentence with the tasks that it is about, and their station, counted from 1."""
        return Violation(sentence, (self.table.tasks[task] for task in tasks), station)

    def subject(self, tasks: Sequence[int], verb: str) -> str:
        """The start of an obstacle's sentence: "task a needs", or "tasks a, b must share a station and need"."""
        names = listing(self.table.tasks[task] for task in tasks)
        return f"task {names} {verb}s" if len(tasks) == 1 else f"tasks {names} must share a station and {verb}"
