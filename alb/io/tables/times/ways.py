"""The readings that are offered where the contents leave the time in doubt."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

from alb.io.doubts import Reading
from alb.io.tables.columns import MOST_OFFERED, labels
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters
from alb.io.tables.options import as_list
from alb.io.tables.times.aspects import AROUND, Aspect
from alb.io.tables.times.study import Study
from alb.io.units import SECONDS


def ask_for_time(study: Study) -> NoReturn:
    account = study.account
    ways = list(_among_rivals(study)) if len(study.rivals) > 1 else _alone(study, study.numbers)
    for column in () if any(each.meaning.role == "time" for each in study.rivals) else study.rates[:3]:
        period, seconds = ("a minute", 60) if "min" in column.title.lower() else ("an hour", 3600)
        keys = {"columns.time": f"{seconds}/{account.frame.spelled(column)}", "time_unit": "s"}
        ways.insert(0, Reading(f"{column.label} is in units {period}", keys))
    if len(study.rivals) > 1:
        question = f"{labels(study.rivals)} could each hold the times, or together make them."
        workers = " If some are workers, name them with workers=[...]." if len(study.unknown) > 1 else ""
        account.ask(f"{question}{workers} {account.listed()}", list({str(way.keys): way for way in ways}.values()))
    rate = f"; {labels(study.rates)} is a rate of output" if study.rates else ""
    elsewhere = "" if ways else "\nIf the table is elsewhere on the sheet, add header=ROW or rows=FIRST:LAST"
    account.ask(f"no column holds the tasks' times{rate}. {account.listed()}{elsewhere}", ways)


def ask_about_rival(study: Study, rival: Column, times: Sequence[Column], by_worker: bool) -> NoReturn:
    """About one more column of numbers beside the times of several models or workers."""
    letter, unit = study.account.frame.spelled(rival), rival.meaning.unit
    ways = [_for_each(study, "it adds to each of them", f"{{}}+{letter}", times)]
    if not study.may_be_whole(rival):
        ways.append(Reading("it says how often each task is done", {"columns.count": letter}))
    elif by_worker:
        scale = "100*" if max(study.evidence.numbers(times[0]), default=0) > 5 else ""  # they are percentages
        condition, keys = _for_each(study, "it is the time, and they are efficiencies", f"{scale}{letter}/{{}}", times)
        ways.insert(0, Reading(condition, {**keys, "time_unit": unit} if scale and unit in SECONDS else keys))
    else:
        ways.insert(0, _for_each(study, "it is the time, and they say how often it is needed", f"{letter}*{{}}", times))
    ways.append(Reading("they are the whole times", study.account.ignoring([rival])))
    study.account.ask(f"{rival.label} may bear on {labels(times)}, which are taken for the times.", ways)


def _among_rivals(study: Study) -> Iterator[Reading]:
    """The likeliest first."""
    evidence, spelled, unknown = study.evidence, study.account.frame.spelled, study.unknown
    rivals = [each for each in study.rivals if each not in study.marks]
    times = sorted(rivals, key=lambda each: (not study.may_be_whole(each), evidence.is_count(each)))
    if study.marks and times:
        condition = f"{labels(study.marks)} say which product models get the time in {times[0].label}"
        yield _for_each(study, condition, f"{spelled(times[0])}*{{}}", study.marks)
    if all(len(study.having(aspect)) == 1 for aspect in (Aspect.LOW, Aspect.LIKELY, Aspect.HIGH)):
        low, likely, high = (spelled(study.having(aspect)[0]) for aspect in (Aspect.LOW, Aspect.LIKELY, Aspect.HIGH))
        yield _way("the three estimates are weighted 1, 4 and 1", f"({low}+4*{likely}+{high})/6")
    worded = [each for each in rivals if each not in unknown]
    group = study.readings() or (worded if len(worded) > 1 else rivals)
    alike = len(group) > 1 and (evidence.are_close(group) or study.having(Aspect.READING, *AROUND))
    mean = [_way(f"{labels(group)} are readings of one time", f"mean({_listed(study, group)})")] if alike else []
    if study.readings():
        yield from mean
    if len({each.meaning.unit for each in group} - {""}) > 1 or study.having(*AROUND, Aspect.TOTAL):
        yield from _alone(study, times)
    counts = [each for each in unknown if each in times[1:] and evidence.may_count(each)]
    for count in counts[:3]:
        keys = {"columns.time": spelled(times[0]), "columns.count": spelled(count)}
        yield Reading(f"{count.label} says how often the time in {times[0].label} is needed", keys)
    for parts in (each for each in (group, rivals) if each[1:]):
        formula = "+".join(map(spelled, parts)) if len(parts) < 9 else f"sum({_listed(study, parts)})"
        yield _way(f"{labels(parts)} are parts of one time", formula)
    yield from _alone(study, times) + mean
    others = [each for each in rivals if each not in times[:1] or not study.may_be_whole(each)]
    if 1 < len(others) < len(rivals) and all(map(evidence.may_count, others)):
        condition = f"{labels(others)} say how often each product model needs the time in {times[0].label}"
        yield _for_each(study, condition, f"{spelled(times[0])}*{{}}", others)
    for models in (each for each in (group, others) if each[1:]):
        yield _for_each(study, f"{labels(models)} are the times of product models", "{}", models)
    for column in unknown if 2 < len(rivals) <= MOST_OFFERED else ():
        yield Reading(f"{column.label} has no bearing on the time", study.account.ignoring([column]))


def _way(condition: str, formula: str) -> Reading:
    return Reading(condition, {"columns.time": formula})


def _for_each(study: Study, condition: str, formula: str, columns: Sequence[Column]) -> Reading:
    return _way(condition, as_list([formula.format(study.account.frame.spelled(each)) for each in columns]))


def _alone(study: Study, columns: Sequence[Column]) -> list[Reading]:
    return [_for_each(study, f"{each.label} alone is the time", "{}", [each]) for each in columns[:MOST_OFFERED]]


def _listed(study: Study, columns: list[Column]) -> str:
    frame, span = study.account.frame, f"{letters(columns[0].index)}:{letters(columns[-1].index)}"
    return span if frame.called(span) == columns else ",".join(map(frame.spelled, columns))
