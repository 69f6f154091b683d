"""The problems by name: the line with its presets, and three that are no line, each in a package of its own."""

import dataclasses
import importlib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from alb import rules
from alb.core.case import Case, Table
from alb.core.criterion import Criterion
from alb.core.errors import InputError, listing, located, raise_all, unknown_name
from alb.core.problem import Problem
from alb.core.registry import NO_CODE, Registry
from alb.core.rule import Rule
from alb.core.schema import convert, parse
from alb.line import objectives
from alb.line.options import TAKE_RATE
from alb.line.problems import KINDS, Line
from alb.line.today import MOVE_COST

_USUAL_WORDS = {
    "cycle_time": r".*(ta[ck]t|cycle).*|c|ct|tc|tt|pace|pitch.*",
    "stations": r"(?!max_)(.*stations?|.*operators?|(n|num|number_of)_?workers|people|headcount|manpower|m|k|ws)",
}


def _others() -> Iterator[type[Problem]]:
    return (importlib.import_module(f"{__name__}.{name}").PROBLEM for name in ("conveyor", "helpers", "uline"))


REGISTRY = Registry("problem", Problem, "kind", lambda: (*KINDS.values(), *_others()))


def names() -> list[str]:
    """Every registered problem."""
    return sorted(REGISTRY.by_name)


def kind_of(name: str) -> type[Problem]:
    if name not in REGISTRY.by_name:
        raise InputError(f"{unknown_name('problem', name, names())}. {NO_CODE}".replace("?.", "?"))
    return REGISTRY.by_name[name]


def takes(kind: type[Problem], rule: type[Rule]) -> bool:
    """Whether the problem honours the rule."""
    return kind.takes_rules if isinstance(kind.takes_rules, bool) else rule.name in kind.takes_rules


def _criteria_of(kind: type[Problem]) -> list[type[Criterion]]:
    """The rules and the registered objectives that the problem can have."""
    own = objectives.REGISTRY.by_name.values() if issubclass(kind, Line) else ()
    return [*(rule for rule in rules.kinds() if takes(kind, rule)), *own]


def own_keys(kind: type[Problem]) -> list[str]:
    return [field.name for field in dataclasses.fields(kind.Settings)]


def setting_names(kinds: Iterable[str] | None = None) -> list[str]:
    """The keys of these problems, or of all, with those of the rules and objectives that they take."""
    keys = ["problem"]
    for kind in map(kind_of, kinds or names()):
        keys += [*own_keys(kind), *(key for each in _criteria_of(kind) for key in each.setting_names())]
    return list(dict.fromkeys(keys))


def kind_for(case: Case) -> type[Problem]:
    """Without the setting `problem`, the data decides."""
    case = dataclasses.replace(case, settings={key: value for key, value in case.settings.items() if value is not None})
    if "problem" in case.settings:
        return kind_of(str(case.settings["problem"])).suited_to(case)
    claiming = [kind_of(name) for name in (Line.kind, *(name for name in names() if name not in KINDS))]
    return max(claiming, key=lambda kind: kind.claim(case)).suited_to(case)


def build(case: Case, without: Collection[str] = ()) -> Problem:
    """The instance that a case describes, less the rules named."""
    given = {key: value for key, value in case.settings.items() if value is not None}
    for key in given.keys() & {"demand", "worker_cost", "operator_budgets", "weights", "prefer"}:
        if isinstance(given[key], Mapping):  # null removes an entry too. In a stock it means that there is no limit
            given[key] = {name: each for name, each in given[key].items() if each is not None}
    for name in convert(given.pop("rules", []), list[str], "rules"):
        if name not in rules.REGISTRY.by_name:
            raise InputError(f"this was made with the rule {name}, which is not loaded. {NO_CODE}")
    case = dataclasses.replace(case, settings=given)
    if str(count := given.get("workers")).isdecimal():
        raise InputError(f"workers={count}: workers lists names, as in [Ann, Bo]. For a number, use stations={count}")
    kind = kind_for(case)
    _refuse_shared_keys(kind)
    if case.table.setups is not None and not kind.takes_setups:
        raise InputError(f"problem={kind.kind} cannot honour setup times; to do without them, add setups=none")
    valid, own = setting_names([kind.kind]), own_keys(kind)
    raise_all([_misplaced(key, kind) for key in given if key not in valid and not _switches_off(key, given)])
    with located(case.name):
        others = {key: given[key] for key in given if key not in own}
        on = [rule for rule in rules.kinds() if rule.name not in without and rule.is_on(case.table, others)]
        instance = kind(case, parse(kind.Settings, {key: given[key] for key in given if key in own}))
        instance.adopt(tuple(_built(rule, kind, instance.case.table, others) for rule in on))
    return instance


def offers(instance: Problem) -> list[str]:
    """A line for each rule or problem that is off, but that one of the table's columns could feed."""
    case, on = instance.case, [rule.name for rule in instance.rules]
    read = instance.columns_read()
    texts = [header for header in case.table.texts if header not in read]
    numbers = [header for header in case.table.amounts if header not in read]
    for header, numeric in case.unused.items():
        (numbers if numeric else texts).append(header)
    off = (rule for rule in rules.kinds() if rule.name not in on and takes(type(instance), rule))
    amounts = [header for header in numbers if header not in (*Line.plan_columns, TAKE_RATE, MOVE_COST)]
    lines = [*(rule.offer(texts, amounts) for rule in off), *instance.offers(texts, numbers)]
    return list(filter(None, lines))


def _refuse_shared_keys(kind: type[Problem]) -> None:
    """A rule with another's key would never be switched on, or always with that other."""
    owner = dict.fromkeys(own_keys(kind), f"problem={kind.kind}")
    for criterion in _criteria_of(kind):
        called = f"the {'rule' if issubclass(criterion, Rule) else 'objective'} {criterion.name}"
        for key in criterion.setting_names():
            if key in owner:
                raise InputError(f"{called} needs another name for {key}, which is a key of {owner[key]}")
            owner[key] = called


def _built(rule: type[Rule], kind: type[Problem], table: Table, settings: Mapping[str, Any]) -> Rule:
    if not takes(kind, rule):  # its column has switched it on; a setting would have been refused already
        column = next(iter(rule.columns))
        raise InputError(
            f"problem={kind.kind} cannot honour the column {column}; to do without, add columns.{column}=none"
        )
    return rule(table, parse(rule.Settings, rule.given(settings)))


def _switches_off(key: str, settings: Mapping[str, Any]) -> bool:
    """Any problem can do without a rule, as in rebalance=false."""
    if key == "rebalance":
        return str(settings[key]).lower() in ("false", "0")
    return any(key in rule.setting_names() and not rule.given(settings) for rule in rules.kinds())


def _misplaced(key: str, kind: type[Problem]) -> str:
    owners = [name for name in names() if key in setting_names([name]) and (name == Line.kind or name not in KINDS)]
    if owners:
        return f"{key} has no meaning for problem={kind.kind}; it belongs to {listing(owners)}"
    return str(unknown_key(key, setting_names([kind.kind])))


def unknown_key(key: str, valid: Iterable[str]) -> InputError:
    """People's own words for the two questions are often no misspelling of ours."""
    meant = next((ours for ours, theirs in _USUAL_WORDS.items() if re.fullmatch(theirs, key, re.IGNORECASE)), None)
    return InputError(f"unknown key '{key}'. Did you mean {meant}?") if meant else unknown_name("key", key, valid)
