"""The columns that rules and problems declare: which ones to look for, and under which headers."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from alb import problems, rules
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.io.tables.words import folded


class Declared(NamedTuple):
    kind: type  # str, or Fraction
    urgent: bool  # it is claimed before anything is inferred. Otherwise it is kept only if nothing else takes it
    required_by: str = ""
    optional: bool = False  # it goes with a station column, and is claimed right after that
    words: tuple[str, ...] = ()  # a column under another header that holds only these is likely to be it
    similar: str = ""  # and so is one whose header has this pattern


def declared_columns(settings: Mapping[str, Any]) -> dict[str, Declared]:
    """A rule that is off must not change how a table is read, so its columns come last."""
    found: dict[str, Declared] = {}

    def add(columns: Mapping[str, type], urgent: bool, required_by: str = "", optional: bool = False) -> None:
        for header, kind in columns.items():
            if kind not in (str, Fraction):
                raise InputError(f"the column {header} is declared as {kind!r}, but must be str or Fraction")
            if header not in found or urgent > found[header].urgent:
                found[header] = Declared(kind, urgent, required_by, optional)

    for rule in rules.kinds():
        given = rule.given(settings)
        if rule.optional_columns:
            add(rule.columns_for(given), urgent=False, optional=True)
        else:
            add(rule.columns_for(given), bool(given) or not rule.setting_names(), next(iter(given), ""))
        for header in rule.columns if rule.similar_header else ():
            found[header] = found[header]._replace(similar=rule.similar_header)
    for kind in map(problems.kind_of, problems.names()):
        add(kind.columns, urgent=False)
        if (columns := kind.columns_for(settings)) and _is_meant(kind, settings):
            add(columns, urgent=True, required_by=f"problem={kind.kind}")
            for header in columns.keys() & kind.optional_columns:
                found[header] = found[header]._replace(required_by="", words=kind.optional_columns[header])
    return found


def possible_problems(settings: Mapping[str, Any]) -> list[type[Problem]]:
    """One that only the settings can choose must not change how a table is read unless they do."""
    kinds = list(map(problems.kind_of, problems.names()))
    chosen = [kind for kind in kinds if kind.chosen_by_settings and _is_meant(kind, settings)]
    return chosen + [kind for kind in kinds if not kind.chosen_by_settings]


def _is_meant(kind: type[Problem], settings: Mapping[str, Any]) -> bool:
    if settings.get("problem") is not None:
        return str(settings["problem"]) == kind.kind
    shared = problems.setting_names(name for name in problems.names() if name != kind.kind)
    own = (key for key in problems.own_keys(kind) if key not in shared)
    return kind.is_named_by(settings) or any(settings.get(key) is not None for key in own)


def titles_for(header: str, titles: Sequence[str]) -> list[int]:
    """The places of the titles that are this header: exactly, else but for case and spacing, a plural or a unit."""

    def loosely(title: str) -> list[str]:
        return [word.removesuffix("s") for word in folded(title)]

    for same in (
        lambda title: title == header,
        lambda title: folded(title) == folded(header),
        lambda title: loosely(re.split(r"[(\[]", title)[0]) == loosely(header),
    ):
        if found := [place for place, title in enumerate(titles) if title and same(title)]:
            return found if folded(header) or titles[found[0]] == header else []
    return []
