"""The settings of a line. Every preset has them all, and those that are given decide which preset a case is."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, Literal

import msgspec

from alb.core.errors import InputError
from alb.core.line import GoalSettings
from alb.core.schema import Amount, Natural, Positive, ReadBy, Stations, share_from
from alb.line.skills import Skills, skills_from

OBJECTIVES = ("cycle_time", "stations", "operators", "cost", "cobots", "moves")
Stock = Annotated[int, msgspec.Meta(ge=0, le=10**6)]


def _peak(value: Any, key: str) -> Fraction | None:
    peak = share_from(value, key, 0, 10, example := "at least 100%, as in 130% or 1.3")
    if peak and peak < 1:
        raise InputError(f"{key}={value}: expected {example}")
    return peak


def _oee(value: Any, key: str) -> Fraction | None:
    return share_from(value, key, 0, 1, "a share above 0 and up to 100%, as in 85% or 0.85")


@dataclass(frozen=True, kw_only=True)
class LineSettings(GoalSettings):
    cycle_time: Positive | None = None
    available_time: Positive | None = None
    units: Positive | None = None
    stations: Stations | None = None
    operators: Stations | None = None
    demand: dict[str, Amount] | None = None
    load: Literal["each", "average"] = "each"
    layout: Literal["straight", "u", "two_sided"] = "straight"
    max_operators: Annotated[int, msgspec.Meta(ge=1, le=50)] | None = None
    max_parallel: Annotated[int, msgspec.Meta(ge=1, le=1000)] | None = None
    parallel: Literal["needed", "any"] | None = None
    workers: list[str] | None = None
    worker_cost: dict[str, Amount] | None = None
    operator_cost: Amount | None = None
    changeover: Amount | None = None
    reliability: Amount | None = None
    z: Amount | None = None
    rebalance: bool = False
    max_moves: Natural | None = None
    places: list[str] | str | None = None
    peak: Annotated[Fraction | None, ReadBy(_peak)] = None
    one_per_zone: bool = False
    walking: dict[str, dict[str, Amount]] | None = None  # [from zone][to zone]; the reader makes it from a file
    operator_budgets: dict[str, Amount] | None = None
    oee: Annotated[Fraction | None, ReadBy(_oee)] = None
    skills: Annotated[Skills | None, ReadBy(skills_from)] = None  # the reader makes it from a file, as `machines`
    absent: list[str] | str | None = None
    available: dict[str, Stock | None] | None = None
    machines: dict[str, Stock | None] | None = None
    cobots: Stock | None = None
    cobot_cost: Amount | None = None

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

    @property
    def averages(self) -> bool:
        return self.load == "average" or self.peak is not None

    @property
    def counts_moves(self) -> bool:
        return self.rebalance or self.max_moves is not None or "moves" in (self.objectives or ())

    @property
    def is_paid(self) -> bool:
        return self.worker_cost is not None or self.operator_cost is not None

    @property
    def shares_units(self) -> bool:
        """Whether several operators may work on one unit."""
        return self.layout == "two_sided" or (self.max_operators or 1) > 1

    def refuse_clashes(self) -> None:
        """Any other settings can be combined."""
        two_sided = self.layout == "two_sided"
        if two_sided and self.max_operators not in (None, 2):
            raise InputError("layout=two_sided has the operators L and R; leave max_operators out")
        several = "layout=two_sided" if two_sided else "max_operators" if self.shares_units else ""
        if several and self.cobots is not None:
            raise InputError(f"{several} cannot be combined with cobots: a cobot works beside one person")
        if sharing := several or "cobots" * (self.cobots is not None):
            who = "its operators" if several else "a person and a cobot"
            if self.layout == "u":
                raise InputError(
                    f"{sharing} cannot be combined with layout=u: {who} share one unit, and a station of a U has two"
                )
            if (self.max_parallel or 1) > 1:
                raise InputError(
                    f"{sharing} cannot be combined with max_parallel: {who} share one unit, and parallel ones each "
                    "take their own"
                )
        if self.cobot_cost is not None and self.cobots is None:
            raise InputError("cobot_cost needs cobots, the most that the line may have")
        if self.reliability is not None and self.z is not None:
            raise InputError("give either reliability or z; add z=null to drop that one")
        if self.averages and (self.reliability is not None or self.z is not None):
            raise InputError(
                f"{'peak' if self.peak else 'load=average'} cannot be combined with uncertain times "
                f"({'reliability' if self.z is None else 'z'}), whose margins are for each model"
            )
        if self.worker_cost is not None and self.operator_cost is not None:
            raise InputError("give either worker_cost, by worker, or operator_cost, for all")
        if self.parallel and self.max_parallel is None:
            raise InputError("parallel needs max_parallel, the most operators that one station may have")
