"""The settings of a line. Every preset has them all, and those that are given decide which preset a case is."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, Literal

import msgspec

from alb.core.errors import InputError
from alb.core.line import GoalSettings
from alb.core.schema import Amount, Heading, Natural, Positive, ReadBy, Stations, share_from
from alb.line.skills import Skills, skills_from

OBJECTIVES = ("cycle_time", "stations", "operators", "cost", "cobots", "moves")
Stock = Annotated[int, msgspec.Meta(ge=0, le=10**6)]
_Crew = Annotated[int, msgspec.Meta(ge=1, le=50)]
_Copies = Annotated[int, msgspec.Meta(ge=1, le=1000)]


def _peak(value: Any, key: str) -> Fraction | None:
    peak = share_from(value, key, 0, 10, example := "at least 100%, as in 130% or 1.3")
    if peak and peak < 1:
        raise InputError(f"{key}={value}: expected {example}")
    return peak


def _oee(value: Any, key: str) -> Fraction | None:
    return share_from(value, key, 0, 1, "a share above 0 and up to 100%, as in 85% or 0.85")


@dataclass(frozen=True, kw_only=True)
class LineSettings(GoalSettings):
    cycle_time: Annotated[
        Positive | None,
        Heading("The takt and the question"),
        "The takt that each station must keep, as in 60s or 1:30.",
    ] = None
    available_time: Annotated[Positive | None, "In place of a takt: the working time of a shift, as in 7.5h."] = None
    units: Annotated[Positive | None, "The units to be made in that time."] = None
    oee: Annotated[Fraction | None, ReadBy(_oee), "The share of the takt that is left after losses, as in 85%."] = None
    stations: Annotated[Stations | None, "The most stations that the line may have."] = None
    operators: Annotated[Stations | None, "The most people that the line may have."] = None

    layout: Annotated[
        Literal["straight", "u", "two_sided"], Heading("The shape"), "A row, a U, or an operator on each side."
    ] = "straight"
    max_operators: Annotated[_Crew | None, "The most operators who work on one unit at a station."] = None
    max_parallel: Annotated[_Copies | None, "The most operators who take whole units in turn at a station."] = None
    parallel: Annotated[Literal["needed", "any"] | None, "Only where a long task needs them, or anywhere."] = None
    one_per_zone: Annotated[bool, "Only one operator at a time works in each zone of the product."] = False

    rebalance: Annotated[bool, Heading("Today's line"), "Move few tasks from the table's station column."] = False
    max_moves: Annotated[Natural | None, "The most tasks that may leave their place of today."] = None
    places: Annotated[list[str] | str | None, "The stations that are built: today, or labels such as 010, 020."] = None

    demand: Annotated[
        dict[str, Amount] | None, Heading("Models and times"), "The mix of models, as in Base: 5, Sport: 2."
    ] = None
    load: Annotated[Literal["each", "average"], "Whether each model must fit the takt, or their average."] = "each"
    peak: Annotated[
        Fraction | None, ReadBy(_peak), "The average must fit the takt, and each model this much of it, as in 130%."
    ] = None
    changeover: Annotated[Amount | None, "The time lost between two tasks that need different equipment."] = None
    # The reader makes this from a file, as [from zone][to zone]. It makes `skills` and `machines` likewise.
    walking: Annotated[dict[str, dict[str, Amount]] | None, "A matrix of the times to walk between zones."] = None
    reliability: Annotated[Amount | None, "The chance that each station must finish in time, as in 0.95."] = None
    z: Annotated[Amount | None, "In place of a reliability: the margin in standard deviations."] = None

    skills: Annotated[
        Skills | None, ReadBy(skills_from), Heading("People and machines"), "A matrix of each person's efficiencies."
    ] = None
    workers: Annotated[list[str] | None, "Named people who have columns of times, as in Ana, Bo."] = None
    absent: Annotated[list[str] | str | None, "The named people who are not there today."] = None
    worker_cost: Annotated[dict[str, Amount] | None, "The wage of each type or person, as in Senior: 30."] = None
    operator_cost: Annotated[Amount | None, "One wage for everybody."] = None
    available: Annotated[dict[str, Stock | None] | None, "The most operators of a type, as in Robot: 2."] = None
    operator_budgets: Annotated[
        dict[str, Amount] | None, "The most that one person may have of a column, as in Strain: 14."
    ] = None
    machines: Annotated[dict[str, Stock | None] | None, "The stock of each kind: a table, or as in press: 2."] = None
    cobots: Annotated[Stock | None, "The most cobots on the line, with at most one at a station."] = None
    cobot_cost: Annotated[Amount | None, "What each cobot adds to the cost."] = None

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
