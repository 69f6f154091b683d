"""One time among several columns of numbers. Each rival is ruled out by its contents, or the user is asked."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations

from alb.io.tables.columns import MOST_TRIED, Columns
from alb.io.tables.frame import Column
from alb.io.tables.times.aspects import AROUND, INCLUDES, NO_TIME, WHOLE, Aspect, aspect_of, mentions_unit
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.times.formulas import Formula, Term

MOST_COMBINED = 16  # columns among which sums and products are sought


def numbered(columns: Sequence[Column]) -> list[Column]:
    """The longest run of headers that differ only in a number that counts up from 1."""
    runs: dict[tuple[str, str], list[Column]] = {}
    for column in columns:
        if match := re.fullmatch(r"(\D*)([0-9]{1,3})(\D*)", column.title):
            run = runs.setdefault((match[1], match[3]), [])
            run += [column] if int(match[2]) == len(run) + 1 else []
    return max((run for run in runs.values() if len(run) > 1), key=len, default=[])


class Study:
    def __init__(self, account: Columns, evidence: Evidence) -> None:
        self.account, self.evidence = account, evidence
        worded = account.with_role("time")
        sure = [each for each in worded if each.filled and each.meaning.sureness > 1]
        self.numbers = [each for each in account.free if each.numeric or each in sure]
        self.aspects = {each: aspect_of(each, self.numbers[:MOST_TRIED]) for each in (*self.numbers, *worded)}
        times = [each for each in self.numbers if self.aspects[each] not in NO_TIME]
        named = [each for each in times if each in worded]
        readings = [each for each in times if self.aspects[each] is Aspect.READING]
        whole = [each for each in named if self.aspects[each] in WHOLE and not self._may_be_spread(each)]
        self.headed = bool(whole) or max(len(named), len(readings)) > 1
        """Whether the headers account for the whole time. Unknown headers are then no rivals."""
        self.rivals = [
            each
            for each in times
            if not self.headed
            or self.speaks_of_time(each)
            or any(evidence.is_running_total(one, each) for one in whole[:3])
        ]
        if not any(map(self.speaks_of_time, self.rivals)):
            # A time that is blank or mistyped is reported as such, and no other column stands in for it.
            self.rivals = [each for each in worded if self.aspects[each] is not Aspect.RATE] or self.rivals
        self.likeliest: list[Column] = []
        self.settled: set[Aspect] = set()  # factors that the time is shown to hold already

    def time(self) -> Term | None:
        """None if the rivals that are left allow several readings, or none."""
        self._drop_harmless()
        self._tell_std()
        self._drop_readings()
        self._drop_inputs()
        self._drop_statistics()
        self._drop_observed()
        rivals = self.rivals
        if len(rivals) > 1 and rivals == self.having(Aspect.READING) and self.evidence.are_close(rivals):
            return Formula("mean", rivals)
        if len(rivals) != 1 or self.aspects[rivals[0]] is Aspect.SPREAD:
            return None
        if self.rates and not self.speaks_of_time(rivals[0]) and not self.evidence.is_inverse(rivals[0], self.rates[0]):
            return None
        self.settled |= INCLUDES.get(aspect_of(rivals[0]), set())
        return rivals[0]

    @property
    def rates(self) -> list[Column]:
        return [each for each in self.numbers if self.aspects[each] is Aspect.RATE]

    def speaks_of_time(self, column: Column) -> bool:
        if column.meaning.role == "time" or mentions_unit(column):
            return True
        if self.aspects[column] is Aspect.PART:  # alone, "Machine" is a machine's number and "Value" a cost
            return bool(re.search("walk|handl|mov", column.title, re.IGNORECASE))
        return self.aspects[column] is not Aspect.NONE

    def having(self, *aspects: Aspect) -> list[Column]:
        return [each for each in self.rivals if self.aspects[each] in aspects]

    def readings(self) -> list[Column]:
        if len(worded := self.having(Aspect.READING)) > 1:
            return worded
        run = numbered([each for each in self.numbers if self.aspects[each] not in NO_TIME])
        return run if run and self.evidence.are_close(run) else []

    def _may_be_spread(self, column: Column) -> bool:
        """In "Std time" the word is an adjective. In "Time std" it may be the noun."""
        return self.aspects[column] is Aspect.STD and not re.match(r"std\W+\w", column.meaning.bare, re.IGNORECASE)

    def _drop(self, columns: Sequence[Column]) -> None:
        self.rivals = [each for each in self.rivals if each not in columns] or self.rivals

    def _drop_harmless(self) -> None:
        evidence = self.evidence
        for column, other in permutations(self.rivals[:MOST_COMBINED][::-1], 2):
            if column in self.rivals and other in self.rivals and self._follows_from(column, other):
                self._drop([column])
        unknown = [each for each in self.rivals[:MOST_TRIED] if not self.speaks_of_time(each)]
        self._drop([each for each in unknown if evidence.is_counter(each) or evidence.is_code(each)])

    def _follows_from(self, column: Column, time: Column) -> bool:
        """Whether a column is the running total of a time, a copy of it, its share of the whole, or the takt."""
        evidence, meaning = self.evidence, column.meaning
        if evidence.is_running_total(column, time):
            return True
        if meaning.of or self.aspects[time] not in WHOLE or self.aspects[column] not in WHOLE:
            return False
        if column.cells == time.cells and meaning.unit in ("", time.meaning.unit):
            return self.speaks_of_time(time)
        if meaning.sureness > 1:
            return False
        steady = evidence.is_constant(column) and not evidence.is_constant(time) and time.meaning.role == "time"
        takt = steady and min(evidence.numbers(column), default=0) >= max(evidence.numbers(time))
        return takt or evidence.is_share(column, time)

    def _tell_std(self) -> None:
        """A standard time is about as long as the mean. A standard deviation is far shorter."""
        for column in self.having(Aspect.STD):
            others = [
                each for each in self.having(*WHOLE, Aspect.READING) if each is not column and self.speaks_of_time(each)
            ]
            several_units = len({each.meaning.unit for each in (column, *others)} - {""}) > 1
            adjective = not self._may_be_spread(column)
            short = any(self.evidence.ratio_within(column, each, 0, 0.6) for each in others)
            if short and not (adjective or several_units):
                self.aspects[column] = Aspect.SPREAD
            elif (adjective and several_units) or any(
                self.evidence.ratio_within(column, each, 0.7, 2) for each in others
            ):
                self.aspects[column] = Aspect.STANDARD

    def _drop_readings(self) -> None:
        if not (readings := self.readings()):
            return
        evidence = self.evidence
        others = [each for each in self.having(*WHOLE) if each not in readings]
        means = [each for each in others if evidence.is_mean(each, readings)]
        self.aspects |= {
            each: Aspect.MEAN for each in means if each.meaning.sureness < 2 and aspect_of(each) is Aspect.NONE
        }
        if means or self.having(Aspect.READING):
            self._drop([each for each in others if evidence.is_sum(each, readings)])

        def supersedes(column: Column) -> bool:
            if self.aspects[column] is Aspect.NONE:
                return column.meaning.sureness > 1 and evidence.ratio_within(column, readings[0], 0.6, 2)
            return self.aspects[column] is not Aspect.TOTAL

        if means or any(supersedes(each) for each in others if each in self.rivals):
            self._drop(readings)
        if means and not self.headed:
            self._drop([each for each in self.rivals if not self.speaks_of_time(each)])

    def _drop_inputs(self) -> None:
        """Where a time is the sum or the product of other columns, those are no rivals to it."""
        numbers = self.numbers[:MOST_COMBINED]
        for target in [each for each in numbers[::-1] if self.aspects[each] in WHOLE]:
            for inputs, sure in self._inputs_of(target, [each for each in numbers if each is not target]):
                if not any(each in self.rivals for each in inputs):
                    continue
                if sure and target in self.rivals and self.speaks_of_time(target):
                    self._drop(inputs)
                    self.settled |= {self.aspects[each] for each in inputs} & {Aspect.REPEATS}
                elif target not in self.rivals and self._may_count(inputs[-1], target):
                    self.rivals.append(target)
                self.likeliest += [target] if target in self.rivals and target not in self.likeliest else []
        if self.headed:  # then a total that is none of times is one of costs
            totals = [each for each in self.having(Aspect.TOTAL) if each not in self.likeliest]
            self._drop([each for each in totals if each.meaning.role != "time" and not each.meaning.unit])

    def _may_count(self, count: Column, target: Column) -> bool:
        """Whether the target is a time multiplied by this column, and not a cost at a fixed rate."""
        varies = self.evidence.is_count(count) and not self.evidence.is_constant(count)
        return varies and any(self.evidence.is_product(target, [base, count]) for base in self.rivals[:MOST_COMBINED])

    def _inputs_of(self, target: Column, others: list[Column]) -> Iterator[tuple[list[Column], bool]]:
        """Each with whether that makes it sure that the target is the task's time."""
        evidence, aspects = self.evidence, self.aspects
        counts = [each for each in others if set(evidence.numbers(each)) - {1} and each.meaning.role != "time"]
        for base in (each for each in others if each in self.rivals):
            for count in (each for each in counts if each is not base and aspects[each] is not Aspect.RATING):
                if evidence.is_product(target, [base, count]):
                    yield [base, count], aspects[count] is Aspect.REPEATS and not evidence.is_constant(count)
        plain = target.meaning.role == "time" and target.meaning.sureness > 1 and not target.meaning.of
        for parts in (others[start:end] for start in range(len(others)) for end in range(start + 2, len(others) + 1)):
            kinds = {aspects[each] for each in parts}
            if kinds.isdisjoint((*AROUND, Aspect.READING)) and all(map(evidence.total, parts)):
                if evidence.is_sum(target, parts):
                    yield parts, plain or (Aspect.PART in kinds and kinds <= {Aspect.PART, Aspect.NONE})

    def _drop_statistics(self) -> None:
        """A least time, a greatest time or a spread, beside the time that they describe."""
        within, described = self.evidence.is_within, bool(self.having(*AROUND))
        self._drop(self.having(Aspect.SPREAD))
        for centre in filter(self.speaks_of_time, self.having(*WHOLE, Aspect.READING)):
            rated = self.aspects[centre] is Aspect.STANDARD  # it may lie outside what was observed
            self._drop([each for each in self.having(Aspect.LOW) if rated or within(each, centre)])
            self._drop([each for each in self.having(Aspect.HIGH) if rated or within(centre, each)])
            self._drop([each for each in self.having(Aspect.HIGH) if self.headed and each.meaning.role != "time"])
            if self.aspects[centre] is Aspect.MEAN:
                self._drop(self.having(Aspect.LIKELY))
                self._drop([each for each in self.rivals if described and not self.speaks_of_time(each)])

    def _drop_observed(self) -> None:
        """A study goes from observed through normal to standard times, and a line is balanced on the last."""
        if self.account.options.factors:
            return
        raw = self.having(Aspect.OBSERVED, Aspect.MEAN, Aspect.READING)
        plain = [each for each in self.having(Aspect.NONE) if each.meaning.sureness > 1]
        if self.having(Aspect.STANDARD):
            rated = any(aspect_of(each) in (Aspect.RATING, Aspect.ALLOWANCE) for each in self.account.free)
            self._drop([*raw, *self.having(Aspect.NORMAL), *(plain if rated else ())])
        elif self.having(Aspect.NORMAL):
            self._drop(raw)
        elif len(plain) == 1:
            observed = [
                each for each in self.having(Aspect.OBSERVED) if self.evidence.ratio_within(plain[0], each, 0.7, 2)
            ]
            self._drop(observed)
            self.settled |= INCLUDES[Aspect.STANDARD] if observed else set()
