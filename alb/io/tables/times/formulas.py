"""A time that is made of several columns: `B+C`, `B*C`, `mean(C:G)`, `3600/B`. It is parsed, and never run as code."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from statistics import mean, median
from typing import NamedTuple

from alb.core.errors import InputError
from alb.core.exact import exact, show
from alb.io.tables.columns import Columns, labels
from alb.io.tables.frame import Column, Frame
from alb.io.tables.options import items
from alb.io.units import SECONDS

LONGEST = 300  # characters

CLOCKS = {"clock": "s", "hh:mm": "min"}
"""The two ways to read 1:30 in a cell, and the unit in which each is 90."""

_FUNCTIONS: dict[str, Callable[[list[Fraction]], Fraction]] = {"mean": mean, "median": median, "max": max, "min": min}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Formula:
    name: str  # of an operator or a function
    parts: Sequence["Term"]


Term = Formula | Column | Fraction


class Amount(NamedTuple):
    value: Fraction | None  # None is inf
    unit: str = ""


def seconds_in(unit: str) -> Fraction:
    return SECONDS[CLOCKS.get(unit, unit)]


def parse(text: str, account: Columns, key: str) -> Term:
    """A header may hold the signs itself, so a split counts only if both sides make sense."""

    @cache
    def term(text: str) -> Term | None:
        text = text.strip()
        if re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", text):
            return exact(text)
        if len(columns := account.frame.called(text)) == 1:
            return columns[0]
        for signs in ("+-", "*/"):
            for place in reversed([place for place, sign in enumerate(text) if sign in signs]):
                if (right := term(text[place + 1 :])) is not None and (left := term(text[:place])) is not None:
                    return Formula(text[place], (left, right))
        call = re.fullmatch(r"(\w*)\s*\((.*)\)", text)
        if not call or not call[1]:
            return term(call[2]) if call else None
        name = {"average": "mean", "avg": "mean", "sum": "+"}.get(call[1].lower(), call[1].lower())
        parts: list[Term | None] = []
        for item in items(call[2]):
            parts += _span(item, account.frame) or [term(item)]
        known = [part for part in parts if part is not None]
        return Formula(name, known) if (name in _FUNCTIONS or name == "+") and parts and known == parts else None

    found = term(text) if len(text) <= LONGEST and text.count("(") < 30 else None
    if found is None or not columns_of(found):
        account.find(key, text)  # says what is wrong with it as a name
        raise InputError(f"{key}={text}: expected one column, or a formula such as B+C, B*C or mean(C:G)")
    return found


def _span(text: str, frame: Frame) -> list[Column]:
    """`C:G`, by letters or by headers."""
    if len(columns := frame.called(text)) > 0 or text.count(":") != 1:
        return columns if ":" in text or text.strip().isdecimal() else []
    first, last = (frame.called(end.strip()) for end in text.split(":"))
    return [each for each in frame.columns if first[0].index <= each.index <= last[0].index] if first and last else []


def columns_of(term: Term) -> list[Column]:
    if isinstance(term, Formula):
        return [column for part in term.parts for column in columns_of(part)]
    return [term] if isinstance(term, Column) else []


def described(term: Term) -> str:
    if not isinstance(term, Formula):
        return term.label if isinstance(term, Column) else show(term)
    if term.name in _FUNCTIONS:
        plain = all(isinstance(part, Column) for part in term.parts)
        return f"the {term.name} of ({labels(columns_of(term)) if plain else ', '.join(map(described, term.parts))})"
    nested = [each for each in term.parts if isinstance(each, Formula) and each.name != term.name]
    inner = (f"({described(each)})" if each in nested else described(each) for each in term.parts)
    return f" {term.name.replace('*', '×')} ".join(inner)


def evaluate(term: Term, read: Callable[[Column], Amount | None]) -> Amount | None:
    """None is blank. A blank part adds nothing, and a blank reading is left out. ValueError says what is wrong."""
    if not isinstance(term, Formula):
        return read(term) if isinstance(term, Column) else Amount(term)
    found = [evaluate(part, read) for part in term.parts]
    amounts = [each for each in found if each]
    if not any(each for part, each in zip(term.parts, found, strict=True) if not isinstance(part, Fraction)):
        return None
    if len(amounts) < len(found) and term.name in ("*", "/", "-"):
        raise ValueError(f"{described(term)} needs a number in each of its cells")
    if any(each.value is None for each in amounts):
        return Amount(None)
    units = {each.unit for each in amounts if each.unit and each.value}
    if term.name in ("*", "/"):
        values, unit = [each.value or Fraction() for each in amounts], _unit_of_product(term, amounts)
        if term.name == "/" and not values[1]:
            raise ValueError(f"{described(term)} divides by zero")
    elif len(units) > 1:
        if any(each.value and not each.unit for each in amounts):
            raise ValueError(f"the parts of {described(term)} are in several units, and one does not say which")
        values, unit = [(each.value or Fraction()) * seconds_in(each.unit) for each in amounts], "s"
    else:
        values, unit = [each.value or Fraction() for each in amounts], next(iter(units), "")
    value = _FUNCTIONS[term.name](values) if term.name in _FUNCTIONS else reduce(_OPERATORS[term.name], values)
    if value < 0:
        raise ValueError(f"{described(term)} is negative")
    return Amount(value, unit)


def _unit_of_product(term: Formula, amounts: list[Amount]) -> str:
    """With a constant such as 60 the user may be converting, so the unit is then theirs to state."""
    converting = any(part in (60, 100, 1000, 3600, Fraction(1, 60)) for part in term.parts)
    first, second = (each.unit for each in amounts)
    return "" if converting or (first and second) or (second and term.name == "/") else first or second
