"""The problems, one package each. A package is found by its name and exposes its class as PROBLEM."""

import dataclasses
import importlib
import pkgutil
import re
from collections.abc import Iterable

from alb.core.case import Case
from alb.core.errors import InputError, listing, located, raise_all, unknown_name
from alb.core.problem import Problem
from alb.core.schema import parse

_USUAL_WORDS = {
    "cycle_time": r".*(ta[ck]t|cycle).*|c|ct|tc|tt|pace|pitch.*",
    "stations": r"(?!max_)(.*stations?|.*operators?|(n|num|number_of)_?workers|people|headcount|manpower|m|k|ws)",
}


def names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)


def kind_of(name: str) -> type[Problem]:
    if name not in names():
        raise unknown_name("problem", name, names())
    return importlib.import_module(f"{__name__}.{name}").PROBLEM


def setting_names(kinds: Iterable[str] | None = None) -> list[str]:
    fields = (field for name in kinds or names() for field in dataclasses.fields(kind_of(name).Settings))
    return list(dict.fromkeys(["problem", *(field.name for field in fields)]))


def build(case: Case) -> Problem:
    """The instance that a case describes. Without the setting `problem`, the data decides."""
    given = {key: value for key, value in case.settings.items() if value is not None}
    case = dataclasses.replace(case, settings=given)
    if str(count := given.get("workers")).isdecimal():
        raise InputError(f"workers={count}: workers lists names, as in [Ann, Bo]. For a number, use stations={count}")
    if "problem" in given:
        kind = kind_of(str(given["problem"]))
    else:
        kind = max(map(kind_of, names()), key=lambda kind: kind.claim(case))
    own = setting_names([kind.kind])
    raise_all([_misplaced(key, kind) for key in given if key not in own])
    with located(case.name):
        return kind(case, parse(kind.Settings, {key: given[key] for key in given if key != "problem"}))


def _misplaced(key: str, kind: type[Problem]) -> str:
    owners = [name for name in names() if key in setting_names([name])]
    if owners:
        return f"{key} has no meaning for problem={kind.kind}; it belongs to {listing(owners)}"
    return str(unknown_key(key, setting_names([kind.kind])))


def unknown_key(key: str, valid: Iterable[str]) -> InputError:
    """People's own words for the two questions are often no misspelling of ours."""
    meant = next((ours for ours, theirs in _USUAL_WORDS.items() if re.fullmatch(theirs, key, re.IGNORECASE)), None)
    return InputError(f"unknown key '{key}'. Did you mean {meant}?") if meant else unknown_name("key", key, valid)
