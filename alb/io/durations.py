"""Settings that are lengths of time, such as cycle_time=1:30, in the unit of the table."""

import dataclasses
import re
from collections.abc import Mapping
from fractions import Fraction
from statistics import median_low
from typing import Any, NoReturn

from alb.core.case import Case
from alb.core.errors import InputError
from alb.core.exact import exact, show
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.headers import EXTRAS
from alb.io.units import NAMES, SECONDS, SYMBOLS, symbol_of
from alb.line.cobots import HEADERS

DURATIONS = ("cycle_time", "available_time", "launch_interval", "changeover")

_WITH_UNIT = re.compile(r"([0-9][0-9./]*|\.[0-9]+) ?([^\W\d_]+)\.? ?")


def in_table_unit(case: Case, time_unit: Any, typed: bool) -> Case:
    """The case with plain numbers for these settings. `time_unit` is the user's word on the table's unit.

    `typed` says that the cycle time is not one that was stored with the case, which is known to be in its unit.
    """
    unit, notes = case.table.unit, []
    if time_unit is not None:
        stated = symbol_of(str(time_unit))
        if unit and unit != stated:
            raise InputError(
                f"time_unit={time_unit}, but the table says that its times are in {NAMES[unit]}. "
                f"Leave time_unit out; a setting can carry its own unit, as in cycle_time=2{stated}"
            )
        unit = stated
    settings = dict(case.settings)
    for key in DURATIONS:
        text = settings.get(key)
        if isinstance(text, str) and (written := _Written.of(key, text.strip(), case)):
            settings[key], unit = written.converted(unit)
            if written.unit != case.table.unit:
                notes.append(f"  {key}={text} is taken as {show(settings[key])} {unit}".rstrip() + ".")
    if typed and unit in ("min", "h"):
        _refuse_likely_seconds(str(case.settings.get("cycle_time")), unit, _task_times(case.table.numbers))
    if unit and not case.table.unit:
        notes.insert(0, f"  The table's times are taken to be in {NAMES[unit]}.")
    table = dataclasses.replace(case.table, unit=unit)
    return dataclasses.replace(case, table=table, settings=settings, notes=(*case.notes, *notes))


@dataclasses.dataclass(frozen=True)
class _Written:
    key: str
    text: str
    seconds: Fraction  # with 1:30 as 90
    unit: str  # empty for a clock time
    cycles: Fraction  # how many cycle times it holds
    times: list[Fraction]  # the tasks'

    @classmethod
    def of(cls, key: str, text: str, case: Case) -> "_Written | None":
        """None for a plain number, and for what is no number at all, which the problem's own settings refuse."""
        parts = _WITH_UNIT.findall(text) if _WITH_UNIT.sub("", text) == "" else []
        parts = [(number, "min" if word == "m" else word) for number, word in parts]  # here it is never metres
        try:
            if parts and all(word.lower() in SYMBOLS for _, word in parts):
                seconds = sum((exact(number) * SECONDS[symbol_of(word)] for number, word in parts), Fraction())
                unit = symbol_of(parts[0][1])
            elif ":" in text:
                seconds, unit = exact(text), ""
            elif parts:
                raise InputError(f"{key}={text}: the unit is not known. Use one of {', '.join(SECONDS)}")
            else:
                return None
            cycles = exact(case.settings.get("units") or 1) if key == "available_time" else Fraction(1)
            cycles *= key != "changeover"  # it may well be shorter than every task
        except InputError:
            raise
        except ValueError:
            return None
        return cls(key, text, seconds, unit, cycles, _task_times(case.table.numbers))

    def converted(self, unit: str) -> tuple[Fraction, str]:
        """The number in the table's unit, and that unit."""
        if not unit:
            return self._without_table_unit()
        short = self.seconds / SECONDS[unit]
        if self.text.count(":") != 1 or self._fits(short):
            return short, unit
        # Then 1:30 may be an hour and a half.
        if self.key == "available_time" or (unit in ("min", "h") and self._far_too_short(short)):
            return 60 * short, unit
        if unit in ("min", "h") and 60 * short < sum(self.times):
            readings = [
                Reading("it is minutes and seconds", {self.key: f"{show(self.seconds)}s"}),
                Reading("it is hours and minutes", {self.key: f"{show(self.seconds)}min"}),
            ]
            raise DoubtError(f"{self.key}={self.text} may be m:ss, which is shorter than a task, or h:mm.", readings)
        return short, unit

    def _without_table_unit(self) -> tuple[Fraction, str]:
        """Seconds stand as they are written if, on a table in minutes, most tasks would be far too long."""
        shift = self.key == "available_time" and not self._fits(self.seconds)
        if self.unit not in ("", "s") or shift or not self._far_too_short(self.seconds / 60):
            self._ask_unit()
        return self.seconds, self.unit

    def _ask_unit(self) -> NoReturn:
        fitting = [unit for unit in ("h", "min", "s") if self._fits(self.seconds / SECONDS[unit])]
        units = dict.fromkeys([*fitting[:1], "s", "min"])
        raise DoubtError(
            f"{self.key}={self.text} has a unit, but the table does not say what unit its times are in "
            f"(the longest is {show(max(self.times))}).",
            [Reading(f"the table is in {NAMES[unit]}", {"time_unit": unit}) for unit in units],
        )

    def _fits(self, value: Fraction) -> bool:
        return value >= self.cycles * max(self.times)

    def _far_too_short(self, value: Fraction) -> bool:
        return 2 * value < self.cycles * median_low(self.times)


def _refuse_likely_seconds(plain: str, unit: str, times: list[Fraction]) -> None:
    """Nobody balances a line of one station, so such a number is likelier in seconds if the tasks would fit that."""
    if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", plain) and exact(plain) >= max(
        sum(times), median_low(times) * SECONDS[unit]
    ):
        raise DoubtError(
            f"cycle_time={plain} has no unit. In {NAMES[unit]}, as the tasks are, it would exceed all the work.",
            [Reading(f"it is in {NAMES[each]}", {"cycle_time": f"{plain}{each}"}) for each in ("s", unit)],
        )


def _task_times(numbers: Mapping[str, tuple[Fraction | None, ...]]) -> list[Fraction]:
    """Those of the first column of times, which show their scale."""
    columns = (each for header, each in numbers.items() if header.partition(":")[0] not in (*EXTRAS, *HEADERS, "cost"))
    return [time for time in next(columns, ()) if time] or [Fraction()]
