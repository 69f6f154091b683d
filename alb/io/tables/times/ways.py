"""The readings that are offered where the contents leave the time in doubt."""

from collections.abc import Sequence
from itertools import permutations
from typing import NoReturn

from alb.io.doubts import Reading
from alb.io.tables.columns import ACROSS, MOST_OFFERED, labels
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters
from alb.io.tables.times.aspects import AROUND, WHOLE, Aspect
from alb.io.tables.times.study import Study


def ask_for_time(study: Study) -> NoReturn:
    account, frame = study.account, study.account.frame
    across = (
        (len(frame.columns) > len(frame.rows) + 1 or len(study.rivals) > 3)
        and not frame.grid.turned
        and not study.headed
    )
    turned = [ACROSS] * (across and len(frame.rows) < 30)
    if len(study.rivals) > 1:
        workers = "" if study.headed else " If they are workers, name them with workers=[...]."
        question = f"{labels(study.rivals)} could each hold the times, or together make them.{workers}"
        account.ask(f"{question} {account.listed()}", [*_Ways(study).among_rivals(), *_Ways(study).rates(), *turned])
    rate = f"; {labels(study.rates)} is a rate of output" if study.rates else ""
    ways = [*_Ways(study).rates(), *_Ways(study).alone(study.numbers), *turned]
    elsewhere = "" if ways else "\nIf the table is elsewhere on the sheet, add header=ROW or rows=FIRST:LAST"
    account.ask(f"no column holds the tasks' times{rate}. {account.listed()}{elsewhere}", ways)


def _way(condition: str, formula: str) -> Reading:
    return Reading(condition, {"columns.time": formula})


class _Ways:
    def __init__(self, study: Study) -> None:
        self.study, self.evidence, self.frame = study, study.evidence, study.account.frame

    def alone(self, columns: Sequence[Column]) -> list[Reading]:
        return [_way(f"{each.label} alone is the time", self.frame.spelled(each)) for each in columns[:MOST_OFFERED]]

    def rates(self) -> list[Reading]:
        ways = []
        for column in self.study.rates[:3]:
            period, seconds = ("a minute", 60) if "min" in column.title.lower() else ("an hour", 3600)
            keys = {"columns.time": f"{seconds}/{self.frame.spelled(column)}", "time_unit": "s"}
            ways.append(Reading(f"{column.label} is in units {period}", keys))
        return ways

    def among_rivals(self) -> list[Reading]:
        """The likeliest first."""
        study, group = self.study, self._group()
        rivals = sorted(study.rivals, key=self._unlikeliness)
        alone = self.alone([each for each in rivals if each not in study.readings()[1:]])
        if len(group) < 2:
            return alone
        first, alone = alone[: len(study.likeliest)], alone[len(study.likeliest) :]
        listed = ",".join(map(self.frame.spelled, group))
        span = f"{letters(group[0].index)}:{letters(group[-1].index)}"
        short = span if self.frame.called(span) == group else listed
        mean = [_way(f"{labels(group)} are readings of one time", f"mean({short})")]
        parts = listed.replace(",", "+") if len(group) < 9 else f"sum({short})"
        total = [_way(f"{labels(group)} are parts of one time", parts)]
        models = [_way(f"{labels(group)} are the times of product models", f"[{listed}]")]
        if weighted := self._three_estimates():
            return [*first, *alone[:1], weighted, *alone[1:], *mean]
        if study.having(Aspect.READING):
            return first + mean + alone
        if study.having(*AROUND):
            return first + alone + mean + models
        if study.having(Aspect.PART):
            return first + total + alone
        if study.readings() or (len(group) > 2 and self.evidence.look_like_readings(group)):
            return first + mean + models + total + alone
        return first + alone + self._products() + total + mean * self.evidence.are_close(group) + models

    def _unlikeliness(self, column: Column) -> tuple[bool, bool, bool, int]:
        study = self.study
        whole = study.aspects[column] in (*WHOLE, Aspect.LIKELY)
        return column not in study.likeliest, not study.speaks_of_time(column), not whole, -column.meaning.sureness

    def _group(self) -> list[Column]:
        """The rivals that belong together: readings, or those whose headers speak of time or start alike."""
        rivals = [each for each in self.study.rivals if each not in self.study.likeliest]
        worded = [each for each in rivals if self.study.speaks_of_time(each) or self.study.aspects[each] is Aspect.PART]
        alike = [each for each in rivals if each.title.split()[:1] == rivals[0].title.split()[:1]]
        return next((group for group in (self.study.readings(), worded, alike) if len(group) > 1), rivals)

    def _three_estimates(self) -> Reading | None:
        estimates = [self.study.having(aspect) for aspect in (Aspect.LOW, Aspect.LIKELY, Aspect.HIGH)]
        if any(len(each) != 1 for each in estimates):
            return None
        low, likely, high = (self.frame.spelled(each[0]) for each in estimates)
        return _way("the three estimates are weighted 1, 4 and 1", f"({low}+4*{likely}+{high})/6")

    def _products(self) -> list[Reading]:
        spelled, is_count = self.frame.spelled, self.evidence.is_count
        return [
            _way(f"{count.label} counts the repeats of {base.label}", f"{spelled(base)}*{spelled(count)}")
            for base, count in permutations(self.study.rivals[:3], 2)
            if is_count(count) and not is_count(base) and not count.meaning.unit
        ][:2]
