"""Which columns bear on the time. Every column of numbers may, until its header or its contents rule it out."""

import re
from collections.abc import Sequence
from itertools import combinations, permutations, product

from alb.io.tables.columns import MOST_TRIED, Columns, titled
from alb.io.tables.frame import Column
from alb.io.tables.times.aspects import AROUND, INCLUDES, NO_TIME, WHOLE, Aspect, aspect_of, unit_of
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.times.formulas import Formula, Term
from alb.io.tables.words import is_ticked
from alb.io.units import SECONDS, SYMBOLS

MOST_COMBINED = 16  # columns among which sums and products are sought


def numbered(columns: Sequence[Column]) -> list[Column]:
    """The longest run of headers that differ only in a number that counts up from 1."""
    runs: dict[tuple[str, str], list[Column]] = {}
    for column in columns:
        if match := re.fullmatch(r"(\D*)([0-9]{1,3})(\D*)", column.title):
            run = runs.setdefault((match[1], match[3]), [])
            run += [column] if int(match[2]) == len(run) + 1 else []
    return max((run for run in runs.values() if len(run) > 1), key=len, default=[])


def _names_a_model(column: Column) -> bool:
    """As "Machine model" does, with DL-8 in its cells. "Model A" has times or marks."""
    return column.title.lower().endswith(" model") and not (column.numeric or any(map(is_ticked, column.filled)))


class Study:
    def __init__(self, account: Columns, evidence: Evidence) -> None:
        self.account, self.evidence = account, evidence
        worded = [each for each in account.with_role("time") if not _names_a_model(each)]
        self.plain = sure = [each for each in worded if each.filled and each.meaning.sureness > 1]
        amounts = (header for header, each in account.options.declared.items() if each.kind is not str)
        for_rules = [each for header in amounts for each in titled(account.with_role(""), header)]
        unlabelled = [each for each in account.with_role("") if aspect_of(each) is not Aspect.LABEL]
        self.marks = evidence.model_marks(unlabelled)
        self.numbers = [each for each in account.free if each.numeric or each in sure or each in self.marks]
        self.aspects = {each: aspect_of(each, self.numbers[:MOST_TRIED]) for each in (*self.numbers, *worded)}
        self.aspects |= dict.fromkeys(self.marks, Aspect.NONE)
        self.rivals = [each for each in self.numbers if self.aspects[each] not in NO_TIME and each not in for_rules]
        if not any(map(self.speaks_of_time, self.rivals)):
            # A time that is blank or mistyped is reported as such, and no other column stands in for it.
            self.rivals = [each for each in worded if self.aspects[each] is not Aspect.RATE] or self.rivals
        self.rates = [each for each in self.numbers if self.aspects[each] is Aspect.RATE]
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
        doubtful = self.having(Aspect.SPREAD) or (self.rates and self.unknown)
        if len(rivals) != 1 or doubtful or rivals[0].meaning.role == "other":
            return None
        self.settled |= INCLUDES.get(aspect_of(rivals[0]), set())
        return rivals[0]

    def rivals_of(self, times: Sequence[Column]) -> list[Column]:
        """Those that may bear on the times of several models or workers."""
        idle = [each for time in times[:MOST_COMBINED] for each in self.rivals if self._is_running_total(each, time)]
        idle += [each for each in self.rivals if self._is_no_duration(each, times[0])]
        return [each for each in self.rivals if each.numeric and each not in (*idle, *self.having(*AROUND, Aspect.STD))]

    @property
    def unknown(self) -> list[Column]:
        return [each for each in self.rivals if each.numeric and not self.speaks_of_time(each)]

    def may_be_whole(self, column: Column) -> bool:
        return self.speaks_of_time(column) and self.aspects[column] in WHOLE

    def speaks_of_time(self, column: Column) -> bool:
        if column.meaning.role == "time" or column.meaning.unit:
            return True
        # Alone, "Machine" may be a machine's number and "Value" a cost.
        return self.aspects[column] not in (Aspect.NONE, Aspect.PART)

    def having(self, *aspects: Aspect) -> list[Column]:
        return [each for each in self.rivals if self.aspects[each] in aspects]

    def readings(self) -> list[Column]:
        if len(worded := self.having(Aspect.READING)) > 1:
            return worded
        run = numbered([each for each in self.numbers if self.aspects[each] not in NO_TIME])
        return run if run and self.evidence.are_close(run) else []

    def _drop(self, columns: Sequence[Column]) -> None:
        self.rivals = [each for each in self.rivals if each not in columns] or self.rivals

    def _drop_harmless(self) -> None:
        for column, other in permutations(self.rivals[:MOST_COMBINED][::-1], 2):
            if column in self.rivals and other in self.rivals and self._follows_from(column, other):
                self._drop([column])
        time = next((each for each in self.having(*WHOLE, Aspect.READING) if self.speaks_of_time(each)), None)
        self._drop([each for each in self.rivals if self._is_no_duration(each, time)])

    def _is_no_duration(self, column: Column, time: Column | None) -> bool:
        """Whether a column under an unknown header can be neither a time, nor a part or a count of this one."""
        evidence = self.evidence
        if self.speaks_of_time(column) or column in self.marks:
            return False
        numbers = evidence.numbers(column)
        in_order = numbers == sorted(numbers) or column.meaning.sureness > 2
        second_ids = column.meaning.role == "task" and len(set(numbers)) == len(numbers) and in_order
        if second_ids or evidence.is_counter(column) or evidence.is_code(column):
            return True
        return time is not None and evidence.changes_nothing(column, time)

    def _is_running_total(self, column: Column, time: Column) -> bool:
        return column not in self.plain and self.evidence.is_running_total(column, time)

    def _follows_from(self, column: Column, time: Column) -> bool:
        """Whether a column is a time's running total, the same time again, its share of the whole, or the takt."""
        evidence, meaning = self.evidence, column.meaning
        if self._is_running_total(column, time):
            return True
        if meaning.of or self.aspects[time] not in WHOLE or self.aspects[column] not in WHOLE:
            return False
        if self.speaks_of_time(time) and self._is_same_time(column, time):
            return True
        if meaning.sureness > 1:
            return False
        steady = (
            len(set(evidence.numbers(column))) == 1 < len(set(evidence.numbers(time))) and time.meaning.role == "time"
        )
        takt = steady and min(evidence.numbers(column)) >= max(evidence.numbers(time))
        return (takt and not evidence.is_count(column)) or evidence.is_share(column, time)

    def _is_same_time(self, column: Column, time: Column) -> bool:
        """Of a time in two units, the one in `time_unit` or in seconds is kept, as where its cells mix units."""
        own, other = ("s" if ":" in "".join(each.cells[:3]) else unit_of(each, self.numbers) for each in (column, time))
        if column.cells == time.cells and own in ("", other):
            return True
        wanted = SYMBOLS.get((self.account.options.time_unit or "s").lower())
        if other not in SECONDS or own == wanted != other:
            return False
        units = [unit for unit in SECONDS if unit == own or (not own and unit != other)]
        return any(self.evidence.is_multiple(column, time, float(SECONDS[other] / SECONDS[unit])) for unit in units)

    def _tell_std(self) -> None:
        """A standard time is about as long as the mean. A standard deviation is far shorter."""
        for column in self.having(Aspect.STD):
            others = [each for each in self.having(*WHOLE, Aspect.READING) if each not in (column, *self.unknown)]
            several_units = len({each.meaning.unit for each in (column, *others)} - {""}) > 1
            adjective = re.match(r"std\W+\w", column.meaning.bare, re.IGNORECASE)  # in "Time std" it may be the noun
            short = any(self.evidence.ratio_within(column, each, 0, 0.6) for each in others)
            like = any(self.evidence.ratio_within(column, each, 0.7, 2) for each in others)
            if short and not (adjective or several_units):
                self.aspects[column] = Aspect.SPREAD
            elif like or (adjective and several_units):
                self.aspects[column] = Aspect.STANDARD

    def _drop_readings(self) -> None:
        if not (readings := self.readings()):
            return
        evidence, others = self.evidence, [each for each in self.having(*WHOLE) if each not in readings]
        means = [each for each in others if evidence.is_mean(each, readings)]
        self.aspects |= {each: Aspect.MEAN for each in means if each in self.unknown}
        if means or self.having(Aspect.READING):
            self._drop([each for each in others if evidence.is_sum(each, readings)])
        worded = [each for each in self.having(*WHOLE) if self.aspects[each] not in (Aspect.NONE, Aspect.TOTAL)]
        plain = [each for each in others if each in self.plain and evidence.ratio_within(each, readings[0], 0.6, 2)]
        if means or worded or plain:
            self._drop(readings)

    def _drop_inputs(self) -> None:
        """A time needs no more of its parts, nor of the time and the frequency that it is the product of."""
        evidence, aspects, numbers = self.evidence, self.aspects, self.numbers[:MOST_COMBINED]
        repeats = [each for each in numbers if aspects[each] is Aspect.REPEATS and len(set(evidence.numbers(each))) > 1]
        for time in (each for each in numbers[::-1] if each in self.rivals and self.may_be_whole(each)):
            others = [each for each in numbers if each is not time]
            for base, count in product(others, repeats):
                if base in self.rivals and evidence.is_product(time, [base, count]):
                    self._drop([base])
                    self.settled.add(Aspect.REPEATS)
            plain = time in self.plain and not time.meaning.of
            for parts in (others[start : end + 1] for start, end in combinations(range(len(others)), 2)):
                kinds = {aspects[each] for each in parts}
                if plain or (Aspect.PART in kinds and kinds <= {Aspect.PART, Aspect.NONE}):
                    if kinds.isdisjoint((*AROUND, Aspect.READING)) and evidence.is_sum(time, parts):
                        self._drop(parts)

    def _drop_statistics(self) -> None:
        """A least time, a greatest time or a spread, beside the time that they describe."""
        within = self.evidence.is_within
        self._drop(self.having(Aspect.SPREAD))
        for centre in filter(self.speaks_of_time, self.having(*WHOLE, Aspect.READING)):
            rated = self.aspects[centre] is Aspect.STANDARD  # it may lie outside what was observed
            self._drop([each for each in self.having(Aspect.LOW) if rated or within(each, centre)])
            self._drop([each for each in self.having(Aspect.HIGH) if rated or within(centre, each)])
            if self.aspects[centre] is Aspect.MEAN:
                self._drop(self.having(Aspect.LIKELY))

    def _drop_observed(self) -> None:
        """A study goes from observed through normal to standard times, and a line is balanced on the last."""
        if self.account.options.factors:
            return
        raw = self.having(Aspect.OBSERVED, Aspect.MEAN, Aspect.READING)
        plain = [each for each in self.having(Aspect.NONE) if each in self.plain]
        if self.having(Aspect.STANDARD):
            rated = any(aspect_of(each) in (Aspect.RATING, Aspect.ALLOWANCE) for each in self.account.free)
            self._drop([*raw, *self.having(Aspect.NORMAL), *(plain if rated else ())])
        elif self.having(Aspect.NORMAL):
            self._drop(raw)
        elif len(plain) == 1:
            near = self.evidence.ratio_within
            observed = [each for each in self.having(Aspect.OBSERVED) if near(plain[0], each, 0.7, 2)]
            self._drop(observed)
            self.settled |= INCLUDES[Aspect.STANDARD] if observed else set()
