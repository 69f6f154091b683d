"""The settings that put the classic questions: a cycle time, a number of stations, both or neither."""

from dataclasses import dataclass
from fractions import Fraction

from alb.core.errors import InputError
from alb.core.line import GoalSettings
from alb.core.schema import Positive, Stations


@dataclass(frozen=True, kw_only=True)
class TaktSettings(GoalSettings):
    cycle_time: Positive | None = None
    available_time: Positive | None = None
    units: Positive | None = None
    stations: Stations | None = None

    @property
    def takt(self) -> Fraction | None:
        """The cycle time that was asked for, in either way."""
        if self.available_time is None and self.units is None:
            return self.cycle_time
        if self.available_time is None or self.units is None:
            raise InputError("available_time and units go together: the cycle time is their quotient")
        if self.cycle_time is not None:
            raise InputError("give either cycle_time, or available_time and units; add cycle_time=null to drop it")
        return self.available_time / self.units
