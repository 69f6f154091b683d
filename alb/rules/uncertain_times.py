"""Uncertain times: a station's load includes a margin, so that it keeps the cycle time with a stated chance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist

from alb.core.case import Table
from alb.core.errors import InputError
from alb.core.exact import lossless
from alb.core.primitives import Variance
from alb.core.rule import Rule, Shortcut, Stations
from alb.core.schema import Amount
from alb.core.uncertainty import is_spread, total_of, variances_of

_LOWER = [Fraction(percent, 100) for percent in (99, 95, 90, 80, 70, 60, 50)]
_MOST_Z = 10


class UncertainTimes(Rule):
    @dataclass(frozen=True)
    class Settings:
        reliability: Amount | None = None
        z: Amount | None = None

    name = "uncertain_times"
    changes_question = True
    # Solvers let a task take another's place only if its variance allows that too.
    shortcuts = (Shortcut.MAXIMAL_LOADS, Shortcut.DOMINANCE, Shortcut.REVERSAL)

    def __init__(self, table: Table, settings: Settings) -> None:
        super().__init__(table, settings)
        if settings.reliability is not None and settings.z is not None:
            raise InputError("give either reliability or z; add z=null to drop that one")
        self.z = round(settings.z, 6) if settings.z is not None else _quantile(settings.reliability or Fraction())
        if self.z > _MOST_Z:
            raise InputError(f"z={lossless(self.z)}: expected at most {_MOST_Z}. A reliability of 95% is z=1.645")
        self.variances = variances_of(table)
        if not self.variances:
            raise InputError(
                f"{next(iter(self.stated()))} needs a column sd or variance, or sd:MODEL for each model. "
                "If it has another name, add columns.sd=LETTER"
            )

    @classmethod
    def offer(cls, texts: Sequence[str], numbers: Sequence[str]) -> str | None:
        header = next(filter(is_spread, numbers), None)
        return header and f"The plan leaves no margin for the spread in {header}; for one, add reliability=0.95."

    def columns_read(self) -> list[str]:
        return list(filter(is_spread, self.table.amounts))

    def margins_squared(self, tasks: Sequence[int]) -> list[Fraction]:
        """For each model."""
        return [self.z**2 * variance for variance in total_of(self.variances, tasks)]

    def violations(self, stations: Stations) -> tuple[()]:
        """The problem adds the margins to the loads that it holds against the cycle time."""
        return ()

    def lower(self) -> list[Variance]:
        return [Variance(list(self.variances.values()), self.z)]

    def loosened(self) -> Iterator[dict[str, Fraction | None]]:
        dropped = {} if self.settings.z is None else {"z": None}
        return ({"reliability": chance, **dropped} for chance in _LOWER if _quantile(chance) < self.z)


def _quantile(reliability: Fraction) -> Fraction:
    if not 0.5 <= float(reliability) < 1:
        raise InputError(f"reliability={lossless(reliability)}: expected at least 0.5 and less than 1, as in 0.95")
    return round(Fraction(NormalDist().inv_cdf(float(reliability))), 6)


RULE = UncertainTimes
