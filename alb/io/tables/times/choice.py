"""Which columns hold task times: one, one for each model, or one for each worker and model."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any

from alb.core.errors import InputError
from alb.io.doubts import Reading
from alb.io.tables.columns import Columns, labels
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters
from alb.io.tables.options import Options, items
from alb.io.tables.times.aspects import COUNTS, INCLUDES, WHOLE, Aspect, aspect_of
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.times.factors import Factor, given_factors, refuse_unused, unit_beside, unit_columns
from alb.io.tables.times.formulas import Formula, Term, columns_of, parse
from alb.io.tables.times.model_lists import listed_marks
from alb.io.tables.times.study import MOST_COMBINED, Study
from alb.io.tables.times.ways import ask_about_rival, ask_for_time


@dataclass
class TimeColumns:
    terms: dict[str, Term]  # by standard header
    factors: list[Factor]
    unit: Column | None = None

    @cached_property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(column for term in self.terms.values() for column in columns_of(term)))

    @cached_property
    def scales(self) -> dict[Column, str]:
        """The columns by which one model or worker multiplies or divides a time, each with its sign."""
        terms = [term for header, term in self.terms.items() if header != "time" and isinstance(term, Formula)]
        products = (term for term in terms if term.name in ("*", "/") and columns_of(term)[1:])
        return {column: term.name for term in products if (column := _own_column(term, terms)) is term.parts[-1]}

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
    single = len(terms) == 1 and not _worker_header(columns_of(terms[0])[-1], account.options.workers, [])
    times = TimeColumns({"time": terms[0]} if single else _by_header(terms, account.options), given_factors(account))
    account.take(times.columns)
    return times


def time_columns(account: Columns, chosen: TimeColumns, rows: Sequence[int], costed: list[str]) -> TimeColumns:
    evidence, settled = Evidence(account.frame, rows), set[Aspect]()
    units = unit_columns(account, evidence)
    account.take([column for column in units if column.meaning.role == "time"])  # as in "Time unit"
    marks = _marks(account, evidence, bool(chosen.terms)) if len(chosen.terms) < 2 else []
    account.take(marks)
    by_worker = {} if chosen.terms else _by_worker(account, account.options.workers or costed)
    terms = chosen.terms or by_worker or ({} if marks else _by_model(account))
    if chosen.terms:
        settled = _settled_by_choice(account, chosen.columns, evidence)
    elif terms:
        columns = TimeColumns(terms, []).columns
        account.take(columns)
        if by_worker and account.options.has_unlisted_types:
            terms = _with_unlisted_types(Study(account, evidence), terms)
            account.take(columns := TimeColumns(terms, []).columns)
        _refuse_rivals(Study(account, evidence), columns, bool(by_worker))
    else:
        study = Study(account, evidence)
        terms, settled = {"time": study.time() or ask_for_time(study)}, study.settled
        columns = columns_of(terms["time"])
        account.take(columns, by_contents=columns[0].meaning.role != "time")
    if not (marks or any(":" in header for header in terms)):
        marks = listed_marks(account, TimeColumns(terms, []).columns, rows)
    if marks:
        models = [(_model_of(mark, account.options), mark) for mark in marks]
        terms = distinct((f"{to}:{model}", Formula("*", (terms[to], mark))) for to in terms for model, mark in models)
    times = TimeColumns(terms, chosen.factors)
    times.unit = unit_beside(account, units, times.columns)
    refuse_unused(account, times.columns, evidence, settled)
    return times


def _settled_by_choice(account: Columns, columns: list[Column], evidence: Evidence) -> set[Aspect]:
    """To choose between a time and its product with a count is to say whether the count applies."""
    numbers = [*columns, *(each for each in account.free if each.numeric)][:MOST_COMBINED]
    products = (each for each in permutations(numbers, 3) if set(each[:2]) & set(columns))
    counted = any(aspect_of(count) in COUNTS and evidence.is_product(of, [base, count]) for of, base, count in products)
    settled = {aspect for column in columns for aspect in INCLUDES.get(aspect_of(column), ())}
    return settled | {Aspect.REPEATS} if counted else settled


def _refuse_rivals(study: Study, times: list[Column], by_worker: bool) -> None:
    """A time that only sums up those of the models is harmless. Beside workers, it may be what they are rated on."""
    account, evidence = study.account, study.evidence
    for rival in study.rivals_of(times):
        summary = study.may_be_whole(rival) and (evidence.is_sum(rival, times) or evidence.is_among(rival, times))
        if by_worker or not summary:
            ask_about_rival(study, rival, times, by_worker)
    idle = evidence.skipping_alone([each for each in times if ":" not in each.title]) if by_worker else []
    if idle and not account.frame.is_plan:
        reading = Reading("the worker does it in no time", {"columns.time": account.spelled(times)})
        account.ask(f"{labels(idle)} has 0 beside another's time. If the worker cannot do that, write inf.", [reading])


def _with_unlisted_types(study: Study, listed: dict[str, Term]) -> dict[str, Term]:
    """`available` names only the types that have a limit. A plain time is one only as that of people beside robots."""
    options, columns = study.account.options, TimeColumns(listed, []).columns
    rivals = [
        each for each in study.rivals_of(columns) if study.aspects[each] in (Aspect.NONE, Aspect.PART, Aspect.STANDARD)
    ]
    timed = [each for each in rivals if each.meaning.role == "time" and each.meaning.sureness > 1]
    if not timed:
        unlisted = [
            (_worker_header(each, [each.meaning.bare.partition(":")[0].strip()], options.models), each)
            for each in rivals
        ]
    elif timed == rivals and all(re.search("[cr]obot", name, re.IGNORECASE) for name in options.workers):
        unlisted = [(f"time:{_model_of(each, options)}" if each.meaning.of else "time", each) for each in timed]
    else:
        unlisted = []
    return distinct(sorted([*listed.items(), *unlisted], key=lambda each: columns_of(each[1])[0].index))


def _marks(account: Columns, evidence: Evidence, timed: bool) -> list[Column]:
    """The columns of models, if they only say which tasks each gets, and another column has the time."""
    models = account.options.models
    named = [each for each in account.with_role("", "time", "other") if _model_of(each, account.options) in models]
    named = named or [each for each in account.with_role("time") if each.meaning.of and each.meaning.sureness == 2]
    timed |= any(each.numeric and each not in named and aspect_of(each) in WHOLE for each in account.free)
    standard = any(each.title.startswith("time:") for each in named)
    return named if timed and not standard and all(map(evidence.holds_marks, named)) else []


def _worker_header(column: Column, workers: Sequence[str], models: Sequence[str]) -> str:
    """Empty unless the column has the times of one of these workers."""
    name, colon, model = (part.strip() for part in column.meaning.bare.partition(":"))
    if column.title in workers:
        return column.title
    return _spelled(name, workers) + colon + _spelled(model, models) if _spelled(name, workers) in workers else ""


def _by_worker(account: Columns, workers: Sequence[str]) -> dict[str, Term]:
    qualified = [each for each in account.with_role("worker time") if each.numeric and ":" in each.meaning.bare]
    names = [*workers, *(each.meaning.bare.partition(":")[0].strip() for each in qualified)]
    found = [(header, each) for each in account.free if (header := _worker_header(each, names, account.options.models))]
    timed = account.with_role("time")
    if found and not (len(found) == 1 and not workers and timed):
        # A budget may be set on the standard times, and a plan then carries them along.
        wanted = account.frame.is_plan or any(header.partition(":")[0] == "time" for header in account.options.declared)
        standard = [(each.title, each) for each in timed if wanted and each.title.partition(":")[0] == "time"]
        return distinct([*standard, *found])
    numbers = [each for each in account.with_role("", "time", "worker time") if each.numeric]
    if len(numbers) > 1 and all(column.meaning.role == "worker time" for column in numbers):
        return distinct((column.meaning.bare, column) for column in numbers)
    return {}


def _by_model(account: Columns) -> dict[str, Term]:
    """A column is a model's only if `demand` names it, its header says so, or the headers are lettered from A."""
    options, timed = account.options, account.with_role("time")
    demanded = [each for each in account.with_role("", "time", "other") if _model_of(each, options) in options.models]
    columns = [each for each in timed if each.meaning.of and (each.filled or each.meaning.sureness > 2)]
    lettered = [each for each in columns if len(each.meaning.of) == 1]
    from_a = len(lettered) > 1 and all(each.meaning.of.upper() == letters(at) for at, each in enumerate(lettered))
    stated = [each for each in columns if each.meaning.sureness > 1 or (from_a and each in lettered)]
    if not demanded and any(each.numeric and each.meaning.sureness and not each.meaning.of for each in timed):
        return {}  # one of them is plainly the time
    return _by_header([each for each in account.free if each in demanded or each in stated], options)


def _model_of(column: Column, options: Options) -> str:
    return _spelled(column.meaning.of or column.meaning.bare or letters(column.index), options.models)


def _own_column(term: Term, terms: Sequence[Term]) -> Column:
    """The column that tells a formula from the others, as C does in [B*C,B*D]."""
    columns = columns_of(term)
    return next((each for each in columns if not all(each in columns_of(other) for other in terms)), columns[-1])


def _by_header(terms: Sequence[Term], options: Options) -> dict[str, Term]:
    def header(column: Column) -> str:
        worker = column.meaning.role == "worker time" and column.meaning.bare.partition(":")[0].strip()
        workers = [*options.workers, *([worker] if worker else [])]
        return _worker_header(column, workers, options.models) or f"time:{_model_of(column, options)}"

    return distinct((header(_own_column(term, terms)), term) for term in terms)


def _spelled(name: str, known: Sequence[str]) -> str:
    """As the settings spell it, if only the case differs."""
    return name if name in known else next((each for each in known if each.casefold() == name.casefold()), name)


def distinct(named: Iterable[tuple[str, Term]]) -> dict[str, Any]:
    terms: dict[str, Term] = {}
    for header, term in named:
        if (first := terms.setdefault(header, term)) is not term:
            both = " and ".join(letters(columns_of(each)[-1].index) for each in (first, term))
            raise InputError(f"columns {both} both hold {header}; leave one out with ignore=LETTER")
    return terms
