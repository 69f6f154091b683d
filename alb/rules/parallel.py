"""Parallel stations: each of r operators takes every r-th unit, so the station's load may be r cycle times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import msgspec

from alb.core import schema
from alb.core.case import Table
from alb.core.errors import InputError
from alb.core.primitives import Parallel
from alb.core.rule import Rule, Shortcut, Stations

MOST_PARALLEL = 1000


class ParallelStations(Rule):
    @dataclass(frozen=True)
    class Settings:
        max_parallel: Annotated[int, msgspec.Meta(ge=1, le=MOST_PARALLEL)] | None = None
        parallel: Literal["needed", "any"] | None = None
        operators: schema.Stations | None = None

    name = "parallel"
    changes_question = True
    plan_columns = ("operators",)
    # Solvers know that under parallel=needed, a station depends on its longest task for its operators.
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.REVERSAL)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        if settings.max_parallel is None:
            instead = f". Did you mean stations={settings.operators}?" if settings.operators else ""
            raise InputError(
                f"{next(iter(self.stated()))} needs max_parallel, the most operators that one station may have{instead}"
            )
        self.most, self.operators = settings.max_parallel, settings.operators

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> str | None:
        header = next((each for each in numbers if each.strip().lower() == "operators"), None)
        return header and f"Every station has one operator, whatever {header} says; for more, add max_parallel=N."

    def violations(self, stations: Stations) -> tuple[()]:
        """The rule is about the operators, for which the problem calls `staffing_violations`."""
        return ()

    def staffing_violations(self, stations: Stations, operators: Sequence[int], needs: Sequence[int]) -> Iterator[str]:
        """Under parallel=needed, `needs` has the operators that each task takes alone. Otherwise it is empty."""
        for number, (tasks, count) in enumerate(zip(stations, operators, strict=True), 1):
            has = f"station {number} has {count} operator{'s' * (count != 1)}"
            if not 1 <= count <= self.most:
                yield f"{has}, but must have from 1 to max_parallel={self.most}"
            elif not tasks and count > 1:
                yield f"{has}, but no task; an empty station has 1"
            elif tasks and needs and count > (need := max(needs[task] for task in tasks)):
                yield f"{has}, but its longest task needs only {need} (parallel=any would allow more)"
        if self.operators is not None and sum(operators) > self.operators:
            yield f"the plan has {sum(operators)} operators, more than the {self.operators} allowed"

    def lower(self) -> list[Parallel]:
        return [Parallel(self.operators)]

    def loosened(self) -> Iterator[Mapping[str, Any]]:
        if self.operators is not None:
            yield from ({"operators": self.operators + more} for more in (1, 2, 3, 5, 10, self.operators))


RULE = ParallelStations
