"""A rule from outside the package: the mean strain of a station's tasks is limited."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

import alb
from alb.core.exact import show
from alb.core.primitives import StationTest
from alb.core.rule import Rule, Shortcut, Stations
from alb.core.schema import Amount


def is_bearable(tasks: Any, strain: Any, limit: int) -> bool:
    return strain[tasks].sum() <= limit * len(tasks)


@alb.register
class MeanStrain(Rule):
    @dataclass(frozen=True)
    class Settings:
        max_mean_strain: Annotated[Amount, "The most that the strain of a station's tasks may average."]

    name = "mean_strain"
    columns = {"strain": Fraction}  # noqa: RUF012
    # Not MAXIMAL_LOADS: taking a light task out of a station raises the mean of the rest.
    shortcuts = (Shortcut.DOMINANCE, Shortcut.REVERSAL, Shortcut.MERGING)

    def mean(self, tasks: Sequence[int]) -> Fraction:
        strain = self.table.column("strain")
        return Fraction(sum(strain[task] for task in tasks), len(tasks) or 1)

    def violations(self, stations: Stations) -> Iterator[str]:
        for number, tasks in enumerate(stations, 1):
            if self.mean(tasks) > self.settings.max_mean_strain:
                yield f"station {number} has a mean strain of {show(self.mean(tasks))}"

    def lower(self) -> list[StationTest]:
        return [StationTest(is_bearable, self.table.column("strain"), self.settings.max_mean_strain)]

    def constrain(self, model: Any, here: Sequence[Any], station: int) -> None:
        excess = [strain - self.settings.max_mean_strain for strain in self.table.column("strain")]
        model.addCons(sum(float(each) * there for each, there in zip(excess, here, strict=True)) <= 0)

    def dominance_class(self, task: int) -> Fraction:
        return self.table.column("strain")[task]

    def describe(self, tasks: Sequence[int]) -> dict[str, Fraction]:
        return {"mean strain": self.mean(tasks)}
