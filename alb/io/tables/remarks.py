"""What reading a table has to tell the user."""

from dataclasses import dataclass, field

from alb.core.errors import raise_all

MOST_FAULTS = 200


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def fault(self, where: str, cause: str) -> None:
        self.faults.append(f"{where}: {cause}")

    def raise_faults(self) -> None:
        more = len(self.faults) - MOST_FAULTS
        raise_all(self.faults if more <= 0 else [*self.faults[: MOST_FAULTS - 1], f"and {more + 1:,} more"])
