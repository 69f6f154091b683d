"""What reading a table has to tell the user."""

from dataclasses import dataclass, field

from alb.core.errors import InputError, raise_all
from alb.io.doubts import DoubtError, Reading

MOST_FAULTS = 200


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    ways_out: list[Reading] = field(default_factory=list)  # under which some of the faults are none

    def note(self, text: str) -> None:
        self.notes.append(text)

    def fault(self, where: str, cause: str) -> None:
        self.faults.append(f"{where}: {cause}")

    def take_over(self, other: "Remarks", place: str) -> None:
        self.notes += [f"{place}: {note}" for note in other.notes]
        self.faults += [f"{place}: {fault}" for fault in other.faults]
        self.ways_out += other.ways_out

    def raise_faults(self) -> None:
        more = len(self.faults) - MOST_FAULTS
        try:
            raise_all(self.faults if more <= 0 else [*self.faults[: MOST_FAULTS - 1], f"and {more + 1:,} more"])
        except InputError as error:
            raise DoubtError(str(error), self.ways_out) if self.ways_out else error from None
