"""What a header hints that a column of numbers is, in a time study. The contents have to bear it out."""

import re
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from alb.io.tables.frame import Column
from alb.io.tables.headers import PLAIN_TIME_WORDS, meaning_of
from alb.io.tables.words import any_of, folded, known, word_set

Aspect = Enum(
    "Aspect",
    "NONE STANDARD STD NORMAL OBSERVED MEAN LIKELY LOW HIGH SPREAD READING PART TOTAL "
    "RATE REPEATS QUANTITY RATING ALLOWANCE MEASURE LABEL",
)
"""STD is "standard" or its deviation. A MEASURE is no time, as a cost is. A LABEL names or ranks something."""


WHOLE = (Aspect.NONE, Aspect.STANDARD, Aspect.STD, Aspect.NORMAL, Aspect.OBSERVED, Aspect.MEAN, Aspect.TOTAL)
"""A column with one of these may hold a task's whole time."""
AROUND = (Aspect.LOW, Aspect.HIGH, Aspect.SPREAD)
COUNTS = (Aspect.REPEATS, Aspect.QUANTITY)
NO_TIME = (*COUNTS, Aspect.RATE, Aspect.RATING, Aspect.ALLOWANCE, Aspect.MEASURE, Aspect.LABEL)
INCLUDES = {each: {Aspect.REPEATS} for each in (Aspect.TOTAL, *COUNTS)} | {Aspect.NORMAL: {Aspect.RATING}}
"""The factors that a time holds already, if it is made from such a column."""
INCLUDES |= {each: {Aspect.RATING, Aspect.ALLOWANCE} for each in (Aspect.STANDARD, Aspect.STD)}

_IN_TURN = "spread low high likely part standard std normal mean observed total allowance rating quantity"
_ASPECTS = {Aspect[kind.upper()]: known("aspects", kind) for kind in _IN_TURN.split()}
_RATES, _THINGS = known("aspects", "rates"), known("aspects", "things")
_FILLER = PLAIN_TIME_WORDS | word_set("no number most factor case estimate percent d pcs car product x st")
_REPEATS, _OCCASION = (re.compile(rf"\b{any_of('aspects', kind)}\b") for kind in ("repeats", "occasions"))
_ORDINAL = r"\b(\d+ ?(st|nd|rd|th)|first|second|third|fourth|fifth)\b|^cycles? ?\d+$|第\w+次|\d回目|\d ?회"
_READING = re.compile(rf"\b{any_of('aspects', 'readings')} ?(no )?(\d+|[a-j])\b|{_ORDINAL}")
_PER_TIME = re.compile(rf"(/|\b(?:per|pro|por|par|je|в)\s)\s*({any_of('aspects', 'periods')})\b", re.IGNORECASE)
_MEASURE = re.compile(rf"[$€£¥₹°²³]|\b{any_of('aspects', 'measures')}\b")
_LABEL = re.compile(rf"\w (no|nr|num|number|id|code|ref)$|\w{{3}}(nummer|nr)$|\b{any_of('aspects', 'labels')}\b")


@lru_cache(maxsize=4096)
def _by_words(title: str) -> Aspect:
    meaning = meaning_of(title)
    text = " ".join(folded(meaning.bare))
    words, timed = set(text.split()), meaning.role == "time" or bool(meaning.unit)
    per_time = _PER_TIME.search(title)
    if per_time and (meaning.role != "time" or per_time[2][0] in "小時시") and meaning.bare.lower() not in ("t", ""):
        return Aspect.RATE
    if _REPEATS.search(text) and not meaning.unit and (not timed or "times" in words):
        return Aspect.REPEATS
    if _READING.search(text) or (timed and _OCCASION.search(text)):
        return Aspect.READING
    if not timed and _MEASURE.search(f"{text} {re.sub('[A-Za-z]', '', title)}"):
        return Aspect.MEASURE
    if words & _RATES and not timed and words.isdisjoint(_ASPECTS[Aspect.RATING]):
        return Aspect.RATE
    if meaning.role != "time" and (_LABEL.search(text) or (words & _THINGS and words <= _THINGS | _FILLER)):
        return Aspect.LABEL
    aspect = next((aspect for aspect, own in _ASPECTS.items() if words & own), Aspect.NONE)
    if aspect in (Aspect.ALLOWANCE, Aspect.RATING, Aspect.QUANTITY) and timed:
        return Aspect.PART if aspect is Aspect.ALLOWANCE and len(words) < 3 else Aspect.NONE
    plain = all(word in _FILLER or word.isdecimal() or any(word in own for own in _ASPECTS.values()) for word in words)
    return aspect if timed or plain or aspect in (Aspect.SPREAD, Aspect.QUANTITY) else Aspect.NONE


def aspect_of(column: Column, beside: Iterable[Column] = ()) -> Aspect:
    return Aspect.LOW if _is_minimum(column, beside) else _by_words(column.title)


def unit_of(column: Column, beside: Iterable[Column]) -> str:
    return "" if aspect_of(column) is Aspect.RATE or _is_minimum(column, beside) else column.meaning.unit


def _is_minimum(column: Column, beside: Iterable[Column]) -> bool:
    """ "Min" is minutes, unless it stands beside a "Max" of the same thing."""
    words = folded(column.title)
    if column.meaning.unit != "min" or "min" not in words or _by_words(column.title) is Aspect.LOW:
        return False
    others = [(_by_words(other.title), set(folded(other.title))) for other in beside]
    alike = any(aspect is Aspect.HIGH and theirs - _ASPECTS[aspect] == {*words} - {"min"} for aspect, theirs in others)
    beside_mean = any(aspect in (Aspect.HIGH, Aspect.MEAN) and "min" not in theirs for aspect, theirs in others)
    return alike or (words == ["min"] and beside_mean)
