"""The columns that rules, objectives and problems declare: which ones to look for, and under which headers."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from alb import problems, rules
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.rows import TODAY
from alb.io.tables.words import folded, other_headers
from alb.line import objectives, plan_rows
from alb.line.model import SIDE_WORDS
from alb.line.options import TAKE_RATE
from alb.line.problems import KINDS
from alb.line.today import MOVE_COST
from alb.rules.locks import LOCKED

LINE_ORDER = "line_order"
"""In a plan whose stations have labels, the column that says where each one stands."""
_MACHINE = r"((type|kind) of )?(equipment|machines?|m ?c)( (type|kind|name|used|needed|required))?"


class Declared(NamedTuple):
    kind: type  # str, or Fraction
    urgent: bool  # it is claimed before anything is inferred. Otherwise it is kept only if nothing else takes it
    required_by: str = ""
    optional: bool = False  # it goes with a station column, and is claimed right after that
    words: tuple[str, ...] = ()  # a column under another header that holds only these is likely to be it
    similar: str = ""  # and so is one whose header has this pattern
    late: bool = False  # it is claimed after the columns that the user names for the times, which may well be it
    alias: str = ""  # a column of text whose header has this pattern is it, if none has its own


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
        add(rule.columns_for(given), bool(given) or not rule.setting_names(), next(iter(given), ""))
        for header in rule.columns if rule.similar_header else ():
            found[header] = found[header]._replace(similar=rule.similar_header)
    for name, columns in objectives.columns_for(settings).items():
        add(columns, urgent=True, required_by=f"the objective {name}")
    for kind in map(problems.kind_of, problems.names()):
        add(kind.columns, urgent=False)
        if kind.kind not in KINDS and (columns := kind.columns_for(settings)) and _is_meant(kind, settings):
            add(columns, urgent=True, required_by=f"problem={kind.kind}")
    add(dict.fromkeys(TODAY, str), urgent=False, optional=True)
    for header in (TAKE_RATE, MOVE_COST):
        found.setdefault(header, Declared(Fraction, urgent=True, late=True))
    found[LOCKED] = found[LOCKED]._replace(late=True)
    add({"zone": str}, urgent=False)
    for key in ("one_per_zone", "walking"):
        if is_given(settings, key):
            add({"zone": str}, urgent=True, required_by=key)
    if isinstance(budgets := settings.get("operator_budgets"), Mapping):
        named = (str(header) for header, limit in budgets.items() if limit is not None)
        add(dict.fromkeys(named, Fraction), urgent=True, required_by="operator_budgets")
    if settings.get("changeover") is not None:
        add({"equipment": str}, urgent=True, required_by="changeover")
    for key in (key for key in ("skills", "machines") if is_given(settings, key)):
        required_by = found["equipment"].required_by or key * (key == "machines")
        found["equipment"] = Declared(str, urgent=True, required_by=required_by, alias=_MACHINE)
    if settings.get("layout") == "two_sided":
        found["side"] = Declared(str, urgent=True, words=tuple(SIDE_WORDS))
    return found


def is_given(settings: Mapping[str, Any], key: str) -> bool:
    return str(settings.get(key)).lower() not in ("none", "false", "0", "{}")


def plan_columns(settings: Mapping[str, Any]) -> list[str]:
    """What a plan in the table may hold beside its stations."""
    others = (problems.kind_of(name) for name in problems.names() if name not in KINDS)
    own = (*plan_rows.columns_for(settings), LINE_ORDER)
    return list(dict.fromkeys([*own, *(name for kind in others for name in kind.plan_columns)]))


def _is_meant(kind: type[Problem], settings: Mapping[str, Any]) -> bool:
    if settings.get("problem") is not None:
        return str(settings["problem"]) == kind.kind
    shared = problems.setting_names(name for name in problems.names() if name != kind.kind)
    return any(settings.get(key) is not None for key in problems.own_keys(kind) if key not in shared)


def titles_for(header: str, titles: Sequence[str]) -> list[int]:
    """The places of the titles that are this header: exactly, else but for case and spacing, a plural or a unit,
    or else in other words."""

    def loosely(title: str) -> list[str]:
        return [word.removesuffix("s") for word in folded(title)]

    def words(title: str) -> str:
        return " ".join(folded(re.split(r"[(\[]", title[:100])[0]))

    for same in (
        lambda title: title == header,
        lambda title: folded(title) == folded(header),
        lambda title: loosely(re.split(r"[(\[]", title)[0]) == loosely(header),
        lambda title: other_headers(header) and re.fullmatch(other_headers(header), words(title)),
        lambda title: (
            header == TAKE_RATE and "%" in title and words(title) in ("option", "options", "take", "of units")
        ),
    ):
        if found := [place for place, title in enumerate(titles) if title and same(title)]:
            return found if folded(header) or titles[found[0]] == header else []
    return []
