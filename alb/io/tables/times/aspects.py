"""What a header hints that a column of numbers is, in a time study. The contents have to bear it out."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from alb.io.tables.frame import Column
from alb.io.tables.headers import PLAIN_TIME_WORDS, UNITS, meaning_of
from alb.io.tables.words import folded, word_set


class Aspect(Enum):
    NONE = auto()
    STANDARD = auto()
    STD = auto()  # "standard", or its deviation
    NORMAL = auto()
    OBSERVED = auto()
    MEAN = auto()
    LIKELY = auto()
    LOW = auto()
    HIGH = auto()
    SPREAD = auto()
    READING = auto()
    PART = auto()
    TOTAL = auto()
    RATE = auto()
    REPEATS = auto()
    QUANTITY = auto()  # of repeats, or of anything else
    RATING = auto()
    ALLOWANCE = auto()
    UNRELATED = auto()


WHOLE = (Aspect.NONE, Aspect.STANDARD, Aspect.STD, Aspect.NORMAL, Aspect.OBSERVED, Aspect.MEAN, Aspect.TOTAL)
"""A column with one of these may hold a task's whole time."""
AROUND = (Aspect.LOW, Aspect.HIGH, Aspect.SPREAD)
NO_TIME = (Aspect.RATE, Aspect.REPEATS, Aspect.QUANTITY, Aspect.RATING, Aspect.ALLOWANCE, Aspect.UNRELATED)
INCLUDES = {
    Aspect.STANDARD: {Aspect.RATING, Aspect.ALLOWANCE},
    Aspect.STD: {Aspect.RATING, Aspect.ALLOWANCE},
    Aspect.NORMAL: {Aspect.RATING},
    Aspect.TOTAL: {Aspect.REPEATS},
    Aspect.REPEATS: {Aspect.REPEATS},
    Aspect.QUANTITY: {Aspect.REPEATS},
}
"""The factors that a time holds already, if it is made from such a column."""

_WORDS = {
    Aspect.SPREAD: "sd stdev stddev dev deviation variance var sigma σ range cv spread tolerance standardabweichung "
    "streuung varianz desviacion desvio ecart varianza",
    Aspect.LOW: "min minimum lowest low shortest fastest best optimistic lower minimo optimista",
    Aspect.HIGH: "max maximum highest high longest slowest worst pessimistic upper maximo pesimista",
    Aspect.LIKELY: "likely probable mode modal median typical realistic",
    Aspect.PART: "manual machine auto automatic walk walking handling move moving loading unloading va nva nnva value "
    "added non manuell manuel maquina",
    Aspect.STANDARD: "standard sam smv estandar padrao allowed",
    Aspect.STD: "std",
    Aspect.NORMAL: "normal basic rated",
    Aspect.MEAN: "mean avg average ave expected mu μ mittel mittelwert durchschnitt promedio media medio moyenne moyen",
    Aspect.OBSERVED: "observed measured obs observado",
    Aspect.TOTAL: "total sum extended gesamt summe suma",
    Aspect.ALLOWANCE: "allowance allowances allow pfd pf fatigue verteilzeit suplemento suplementos tolerancia",
    Aspect.RATING: "rating performance pace pr rf leistungsgrad valoracion ritmo",
    Aspect.QUANTITY: "qty quantity count anzahl menge cantidad quantidade qtd qte quantite quantita adet ilosc "
    "pieces pcs units cycles 数量 수량",
}
_ASPECTS = {aspect: word_set(words) for aspect, words in _WORDS.items()}
_FILLER = PLAIN_TIME_WORDS | word_set("no number most factor case estimate percent d pcs car product x st")
_REPEATS = re.compile(
    r"\b(freq\w*|frec\w*|repe[at]\w*|reps?|occur\w*|multiplier|haufigkeit|wiederhol\w*|veces|vezes|fois|tekrar)\b"
    r"|частота|\b(no|number) of times\b|次数|回数|頻度|频次|频率|횟수|빈도"
)
_READING = re.compile(
    r"\b(trials?|obs|observations?|observed|readings?|runs?|samples?|measurements?|measured|laps?|take|study|test|try"
    r"|attempt|estimate|messung|tomas?|lecturas?|medicion|medicao|mesure|releve|ciclo|pomiar|замер)"
    r" ?(no )?(\d+|[a-j])\b"
    r"|\b(\d+ ?(st|nd|rd|th)|first|second|third|fourth|fifth)\b|^cycles? ?\d+$|第\w+次|\d回目|\d ?회"
)
_OCCASION = re.compile(
    r"\b((mon|tues|wednes|thurs|fri)day|morning|afternoon|evening|night|(day|week|shift) ?\w{1,2})\b"
)
_PER_TIME = re.compile(
    r"(/|\b(?:per|pro|por|par|je|в)\s)\s*(h|hrs?|hours?|min|minute|day|shift|std|stunde|hora|heure|saat|godz"
    r"|час|ч|小时|時間?|시간)\b",
    re.IGNORECASE,
)
_RATES = word_set("uph upm pph ppm jph rate output capacity throughput speed production hourly daily target")
_OTHER_UNITS = re.compile(r"[$€£¥₹%]|\b(kg|lbs?|mm|cm|nm|usd|eur|cost|price)\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def _by_words(title: str) -> Aspect:
    meaning = meaning_of(title)
    text = " ".join(folded(meaning.bare))
    words, timed = set(text.split()), meaning.role == "time"
    per_time = _PER_TIME.search(title)
    if per_time and (not timed or per_time[2][0] in "小時시") and meaning.bare.lower() not in ("t", ""):
        return Aspect.RATE
    if words & _RATES and not (timed or meaning.unit) and words.isdisjoint(_ASPECTS[Aspect.RATING]):
        return Aspect.RATE
    if _REPEATS.search(text) and not meaning.unit and (not timed or "times" in words):
        return Aspect.REPEATS
    if _READING.search(text) or (timed and _OCCASION.search(text)):
        return Aspect.READING
    aspect = next((aspect for aspect, own in _ASPECTS.items() if words & own), Aspect.NONE)
    if aspect in (Aspect.ALLOWANCE, Aspect.RATING, Aspect.QUANTITY) and (timed or meaning.unit):
        aspect = Aspect.PART if aspect is Aspect.ALLOWANCE and len(words) < 3 else Aspect.NONE
    known = all(word in _FILLER or word.isdecimal() or any(word in own for own in _ASPECTS.values()) for word in words)
    if aspect in (Aspect.ALLOWANCE, Aspect.RATING, Aspect.QUANTITY) and known:
        return aspect
    if _OTHER_UNITS.search(title) or meaning.role not in ("", "time", "worker time"):
        return Aspect.UNRELATED
    return aspect if timed or meaning.unit or known else Aspect.NONE


def aspect_of(column: Column, beside: Iterable[Column] = ()) -> Aspect:
    return Aspect.LOW if _is_minimum(column, beside) else _by_words(column.title)


def unit_of(column: Column, beside: Iterable[Column]) -> str:
    return "" if aspect_of(column) is Aspect.RATE or _is_minimum(column, beside) else column.meaning.unit


def mentions_unit(column: Column) -> bool:
    """Also as in sec/pc."""
    return bool(column.meaning.unit) or any(len(word) > 2 and word in UNITS for word in folded(column.title)[:1])


def _is_minimum(column: Column, beside: Iterable[Column]) -> bool:
    """ "Min" is minutes, unless it stands beside a "Max" of the same thing."""
    words = folded(column.title)
    if column.meaning.unit != "min" or "min" not in words or _by_words(column.title) is Aspect.LOW:
        return False
    for other in beside:
        aspect, theirs = _by_words(other.title), set(folded(other.title))
        alike = theirs - _ASPECTS[Aspect.HIGH] == set(words) - {"min"}
        if "min" not in theirs and (
            (aspect is Aspect.HIGH and alike) or (words == ["min"] and aspect in (Aspect.HIGH, Aspect.MEAN))
        ):
            return True
    return False
