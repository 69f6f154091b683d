"""Which columns hold task times: one, one for each model, or one for each worker and model."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from alb.core.errors import InputError
from alb.io.doubts import Reading
from alb.io.tables.columns import Columns, labels
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters
from alb.io.tables.options import as_list, items
from alb.io.tables.times.aspects import INCLUDES, Aspect, aspect_of, mentions_unit
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.times.factors import Factor, given_factors, refuse_unused, unit_beside, unit_columns
from alb.io.tables.times.formulas import Term, columns_of, parse
from alb.io.tables.times.study import MOST_COMBINED, Study, numbered
from alb.io.tables.times.ways import ask_for_time

_THREE_ESTIMATES = ({"a", "m", "b"}, {"o", "m", "p"})


@dataclass
class TimeColumns:
    terms: dict[str, Term]  # by standard header
    factors: list[Factor]
    unit: Column | None = None

    @cached_property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(column for term in self.terms.values() for column in columns_of(term)))

    def used(self) -> list[tuple[str, Column]]:
        used = [(header, column) for header, term in self.terms.items() for column in columns_of(term)]
        used += [(factor.kind, factor.source) for factor in self.factors if isinstance(factor.source, Column)]
        return used + ([("time_unit", self.unit)] if self.unit else [])


def chosen_times(account: Columns) -> TimeColumns:
    """What the user has said of the times, which is claimed before anything is inferred."""
    value = account.options.columns.get("time", [])
    if "time" in account.options.columns and (not value or str(value).lower() == "none"):
        raise InputError("columns.time needs one column")
    terms: list[Term] = []
    for text in [value] if isinstance(value, str) and account.frame.called(value) else items(value):
        named = account.frame.called(text) or text.isdecimal()
        terms += account.find("columns.time", text) if named else [parse(text, account, "columns.time")]
    times = TimeColumns({"time": terms[0]} if len(terms) == 1 else _for_models(terms, account), given_factors(account))
    account.take(times.columns)
    return times


def time_columns(account: Columns, chosen: TimeColumns, rows: Sequence[int], costed: list[str]) -> TimeColumns:
    evidence, settled = Evidence(account.frame, rows), set[Aspect]()
    units = unit_columns(account, evidence)
    account.take([column for column in units if column.meaning.role == "time"])  # as in "Time unit"
    terms = chosen.terms or _by_worker(account, account.options.workers or costed) or _by_model(account, evidence)
    if not terms:
        study = Study(account, evidence)
        terms, settled = {"time": study.time() or ask_for_time(study)}, study.settled
    times = TimeColumns(terms, chosen.factors)
    inferred = not chosen.terms and list(terms) == ["time"] and times.columns[0].meaning.role != "time"
    account.take(times.columns, by_contents=inferred)
    if chosen.terms:
        settled = _settled_by_choice(account, times.columns, evidence)
    elif len(terms) > 1:
        _refuse_parts(account, times)
    times.unit = unit_beside(account, units, times.columns)
    refuse_unused(account, times.columns, evidence, settled)
    return times


def _settled_by_choice(account: Columns, columns: list[Column], evidence: Evidence) -> set[Aspect]:
    """To choose between a time and its product with a count is to say whether the count applies."""
    numbers = [*columns, *(each for each in account.free if each.numeric)][:MOST_COMBINED]
    products = (each for each in permutations(numbers, 3) if set(each[:2]) & set(columns))
    counted = any(
        aspect_of(count) in (Aspect.REPEATS, Aspect.QUANTITY) and evidence.is_product(target, [base, count])
        for target, base, count in products
    )
    settled = {aspect for column in columns for aspect in INCLUDES.get(aspect_of(column), ())}
    return settled | {Aspect.REPEATS} if counted else settled


def _refuse_parts(account: Columns, times: TimeColumns) -> None:
    """Beside the times of several models, a time for walking or handling may be part of each."""
    parts = [each for each in account.free if each.numeric and aspect_of(each) is Aspect.PART]
    if parts := [each for each in parts if each.meaning.role == "time" or mentions_unit(each)]:
        added = "+".join(map(account.frame.spelled, parts))
        sums = as_list([f"{account.frame.spelled(each)}+{added}" for each in times.columns])
        by_model = all(header.startswith("time:") for header in times.terms)
        readings = [Reading("it adds to each model's time", {"columns.time": sums})] * by_model
        readings.append(Reading("it does not count", account.ignoring(parts)))
        account.ask(f"{labels(parts)} may be a part of the times in {labels(times.columns)}.", readings)


def _by_worker(account: Columns, workers: Sequence[str]) -> dict[str, Term]:
    found, models = [], account.options.models
    for column in account.free:
        name, colon, model = (part.strip() for part in column.meaning.bare.partition(":"))
        worker = _spelled(name, workers)
        if column.title in workers:
            found.append((column.title, column))
        elif worker in workers or (colon and column.meaning.role == "worker time" and column.numeric):
            found.append((worker + colon + _spelled(model, models), column))
    timed = account.with_role("time")
    if found and not (len(found) == 1 and not workers and timed):
        return _distinct([*((each.title, each) for each in timed if each.title.partition(":")[0] == "time"), *found])
    numbers = [each for each in account.with_role("", "time", "worker time") if each.numeric]
    if len(numbers) > 1 and all(column.meaning.role == "worker time" for column in numbers):
        return _distinct((column.meaning.bare, column) for column in numbers)
    return {}


def _by_model(account: Columns, evidence: Evidence) -> dict[str, Term]:
    models = account.options.models
    timed = [each for each in account.with_role("time") if each.numeric or (each.filled and each.meaning.sureness > 1)]
    demanded = [
        each
        for each in account.free
        if _spelled(each.meaning.of or each.meaning.bare, models) in models
        and each.meaning.role in ("", "time", "other")
    ]
    columns = [
        each
        for each in account.free
        if each in demanded
        or (each in timed and each.meaning.of)
        or (each.meaning.role, each.meaning.sureness) == ("time", 3)
    ]
    if demanded:
        return _for_models(columns, account)
    plain = any(not each.meaning.of and each.meaning.sureness > 0 for each in timed)
    if plain or not columns or (len(columns) == 1 and columns[0].meaning.sureness < 2):
        return {}
    return {} if _may_be_one_time(columns, evidence) else _for_models(columns, account)


def _may_be_one_time(columns: list[Column], evidence: Evidence) -> bool:
    """`time:X` and `Model X` say that X is a model. In `Time X` it may be a reading, an estimate or a part."""
    if all(each.title.startswith("time:") or each.meaning.sureness == 2 for each in columns):
        return False
    names = [each.meaning.of.casefold() for each in columns]
    if any(aspect_of(each) is not Aspect.NONE for each in columns) or set(names) in _THREE_ESTIMATES:
        return True
    if numbered(columns):
        return not re.fullmatch(r"(m|p|v|type|prod|var|style)\W*1", names[0]) and evidence.are_close(columns)
    coded = all(len(name) < 3 or any(map(str.isdecimal, name)) for name in names)
    return not coded and not evidence.look_like_models(columns)


def _for_models(terms: Sequence[Term], account: Columns) -> dict[str, Term]:
    def model(term: Term) -> str:
        column = columns_of(term)[0]
        return _spelled(column.meaning.of or column.meaning.bare or letters(column.index), account.options.models)

    return _distinct((f"time:{model(term)}", term) for term in terms)


def _spelled(name: str, known: Sequence[str]) -> str:
    """As the settings spell it, if only the case differs."""
    return name if name in known else next((each for each in known if each.casefold() == name.casefold()), name)


def _distinct(named: Iterable[tuple[str, Term]]) -> dict[str, Term]:
    terms: dict[str, Term] = {}
    for header, term in named:
        if (first := terms.setdefault(header, term)) is not term:
            both = " and ".join(letters(columns_of(each)[0].index) for each in (first, term))
            raise InputError(f"columns {both} both hold {header}; leave one out with ignore=LETTER")
    return terms
