"""What a header's words say about its column."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from alb.io.tables.words import any_of, folded, known, word_set
from alb.io.units import SYMBOLS

UNITS = SYMBOLS | dict.fromkeys(word_set("mm:ss m:ss min:sec min:s hh:mm:ss h:mm:ss"), "mm:ss")
UNITS |= {"hh:mm": "hh:mm", "h:mm": "hh:mm"}
SIDES = ("predecessors", "successors")
EXTRAS = ("level", "saving", "duplication_cost")
"""Columns of numbers that only some problems use."""

_TASK, _NUMBER, _COUNTER, _NAME = (known("headers", kind) for kind in ("task", "number", "counter", "name"))
_TIME, _MODEL, _STATION = (known("headers", kind) for kind in ("time", "model", "station"))
_OTHER_TIMES, _OTHER = known("headers", "other_times"), known("headers", "other")
_TIME_WITHIN = re.compile("时间|時間|工时|工時|시간|เวลา|thoi gian")
PLAIN_TIME_WORDS = _TIME | _TASK | word_set("of the for per unit piece cycle in de")
_PLAIN = _TASK | word_set("standard std processing performance assembly required of the for per unit piece in de")
_LINK_FILLER = _TASK | word_set("immediate immediately direct by on id ids list s the of")
_STATION_FILLER = _NUMBER | word_set("work current today assigned existing")

_UNIT = "|".join(sorted(UNITS, key=len, reverse=True))
_BRACKETED_UNIT = re.compile(rf"\s*[(\[]\s*(?:in )?({_UNIT})\.?(?:\s*/\s*\w+)?\s*[)\]]", re.IGNORECASE)
_START = r"(?:^|[\s_,./-]+|(?-i:(?<=[a-z])(?=[A-Z])))(?:in[\s_]?)?"  # of a word, also in camelCase
_PER_UNIT = r"[\s_]*(?:/|per|pro|por)[\s_]*(?:pcs?|pce|piece|unit|part|item|cycle|task|op|st|stk|stück|pieza|pz)\.?"
_TRAILING_UNIT = re.compile(rf"{_START}({_UNIT})\.?(?:{_PER_UNIT})?$", re.IGNORECASE)
# Right after a word for time, a unit needs no space before it, and may have further words after it.
_AFTER_TIME = "(?:(?<=time)|(?<=duration)|(?<=zeit)|(?<=dauer)|(?<=[时時][间間]))"
_JOINED_UNIT = re.compile(rf"{_AFTER_TIME}(?:{_START})?(?![a-z]\b|second\W)({_UNIT})(?-i:(?![a-z]))", re.IGNORECASE)
_PREDECESSOR, _SUCCESSOR = (re.compile(any_of("headers", side)) for side in SIDES)
_ENGLISH, _ABOUT_ORDER = known("headers", "english"), known("headers", "about_order")
_AUXILIARIES = "(must|only|can|be|is|do|done|comes?|goes|starts?|performed)"
_OWN_TASK_WAITS = re.compile(rf"^({_AUXILIARIES} )*(after|follows?|requires|needs|prior(?! to)|после)\b|kommt nach")


@dataclass(frozen=True)
class Meaning:
    role: str = ""  # empty where the words say nothing; "link" is precedence in a direction that is not clear
    sureness: int = 0  # among columns of one role, the surest counts
    of: str = ""  # the model, or the worker of a cost
    unit: str = ""
    bare: str = ""  # the header without its unit


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    bare, unit = " ".join(header.replace("（", "(").replace("）", ")").split()).strip(" :*"), ""
    if len(bare) > 100:
        return Meaning(bare=bare)
    match = _BRACKETED_UNIT.search(bare) or _TRAILING_UNIT.search(bare) or _JOINED_UNIT.search(bare)
    # After the word "model" or a colon, a lone letter is a name.
    named = match and len(match[1]) == 1 and match[1].isupper() and (":" in bare or _MODEL & set(folded(bare)))
    if match and not named and not (match.re is not _BRACKETED_UNIT and ":" in bare[: match.start()]):
        bare, unit = (bare[: match.start()] + bare[match.end() :]).strip(), UNITS.get(match[1].lower(), "")
    role, sureness, of = _qualified(bare) if ":" in bare else _plain(bare)
    if not bare and unit and len(header) > 1:
        role, sureness = "time", 1
    if role == "time" and not unit and {"sam", "smv"} & set(folded(bare)):
        unit = "min"
    if unit and not role and _OTHER_TIMES.intersection(folded(bare)):
        role = "other"
    return Meaning(role, sureness, of, unit, bare)


def _qualified(header: str) -> tuple[str, int, str]:
    head, _, tail = (part.strip() for part in header.partition(":"))
    role, sureness, _ = _plain(head)
    if head.lower() == "cost":
        return "cost", 3, tail
    if (role in ("time", "predecessors") and sureness > 1) or head.lower() in _MODEL:
        return role if role == "predecessors" else "time", 3, tail
    return "worker time", 1, tail


def _plain(header: str) -> tuple[str, int, str]:
    listed = folded(header)
    words = set(listed)
    if not words:
        return "", 0, ""
    if (standard := "_".join(listed)) in (*EXTRAS, "skilled"):
        return standard, 2, ""
    if link := _link(header, words):
        return link
    if words & _TIME or (words & _MODEL and len(listed) > 1 and not words & (_NUMBER | _NAME)):
        return _time(header, listed)
    if _TIME_WITHIN.search(" ".join(listed)):
        return "time", 0, ""
    if words & _STATION and words <= _STATION | _STATION_FILLER:
        return "station", 2, ""
    if words & _NAME and words <= _NAME | _PLAIN:
        return "name", 2, ""
    if words <= _TASK | _NUMBER and (words & _TASK or words & {"id", "code"}):
        return "task", 3 if words & _NUMBER else 2, ""
    if words <= _NUMBER | _COUNTER:
        return "task", 1, ""
    if len(listed) == 2 and listed[0] in ("worker", "operator") and listed[1] not in _NUMBER | _OTHER | _NAME:
        return "worker time", 0, ""
    return ("other" if words & _OTHER else ""), 0, ""


def _link(header: str, words: set[str]) -> tuple[str, int, str] | None:
    before, after = (set(filter(side.fullmatch, words)) for side in (_PREDECESSOR, _SUCCESSOR))
    if bool(before) == bool(after) or words & _TIME:
        return ("link", 0, "") if (before or words & _ABOUT_ORDER) and not words & _TIME else None
    role, rest = "predecessors" if before else "successors", words - before - after - _LINK_FILLER
    if not rest or all(word.isdecimal() for word in rest):
        return role, 2, ""
    if before and (rest & _MODEL or all(len(word) == 1 for word in rest)):
        return role, 2, _without(header, before | _LINK_FILLER | _MODEL)
    return "link", 0, ""


def hints_at_predecessors(header: str) -> bool:
    """As "Comes after" does. It settles the direction only together with lists that refer to earlier rows."""
    words = folded(header)
    return bool(_OWN_TASK_WAITS.search(" ".join(words))) or any(map(_PREDECESSOR.fullmatch, words))


def are_english(headers: Iterable[str]) -> bool:
    """Then the usual headers for precedence are all known, and any other may well mean something else."""
    return any(_ENGLISH.intersection(folded(header)) for header in headers)


def _time(header: str, listed: list[str]) -> tuple[str, int, str]:
    rest = set(listed) - _TIME - _PLAIN
    if not rest:
        return "time", 2, ""
    if rest & _OTHER_TIMES:
        return "other", 0, ""
    model = _without(header, _TIME | _PLAIN | _MODEL)
    if rest & _MODEL and model and not rest & _OTHER:
        return "time", 2, model
    # Time 1, Time 2, ... may as well be the readings of a stopwatch.
    plausible = not rest & _OTHER and not model.isdecimal()
    if model and plausible and (listed[0] in _TIME | _PLAIN or len(model) == 1):
        return "time", 1, model
    return ("time", 0, "") if _TIME & set(listed) else ("other", 0, "")


def _without(header: str, words: Collection[str]) -> str:
    """What is left of a header, in its own spelling."""
    pieces = re.split(r"[\s_()\[\]]+|(?<=[a-z]{4})(?=[A-Z]|-)", header)
    kept = [piece for piece in pieces if not all(word in words and len(word) > 1 for word in folded(piece))]
    return " ".join(kept).strip("-–,/ ")


def header_score(cells: Iterable[str], named: Collection[str] = ()) -> int:
    """How many kinds of column a row names. `named` holds the headers that the user has spoken of, in lower case."""
    # After a number, "min" is that number's unit.
    titles = [cell for before, cell in pairwise(["", *cells]) if not (before[:1].isdecimal() and cell.lower() in UNITS)]
    meanings = [meaning_of(cell) for cell in titles if cell and len(cell) < 100]
    roles = {each.role for each in meanings if each.sureness and each.role != "worker time"}
    return len(roles) + sum(each.bare.casefold() in named for each in meanings)
