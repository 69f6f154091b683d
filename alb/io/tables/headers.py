"""What a header's words say about its column."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from alb.io.tables.words import folded, word_set
from alb.io.units import SYMBOLS

UNITS = {
    **SYMBOLS,
    **dict.fromkeys(word_set("mm:ss m:ss min:sec min:s hh:mm:ss h:mm:ss"), "mm:ss"),
    **dict.fromkeys(word_set("hh:mm h:mm"), "hh:mm"),
}
SIDES = ("predecessors", "successors")
EXTRAS = ("level", "saving", "duplication_cost")
"""Columns of numbers that only some problems use."""

_TASK = word_set(
    "task tasks operation operations op ops element elements activity activities job process step work "
    "aufgabe vorgang arbeitsgang tache tarea tarefa operacion operacao operazione attivita actividad"
)
_NUMBER = word_set("id ids no nr num number numbers code ref n numero nummer")
_COUNTER = word_set("s sl sr serial seq sequence row index item line pos")
_NAME = word_set("name description desc title bezeichnung beschreibung designation descripcion descricao nom nombre")
_TIME = word_set(
    "time times duration durations sam smv zeit dauer temps duree tiempo duracion tempo duracao durata tijd czas cas "
    "sure suresi время длительность продолжительность waktu"
)
_TIME_WITHIN = re.compile("时间|時間|工时|工時|시간|เวลา|thoi gian")
PLAIN_TIME_WORDS = _TIME | _TASK | word_set("of the for per unit piece cycle in de")
_PLAIN = _TASK | word_set("standard std processing performance assembly required of the for per unit piece in de")
_MODEL = word_set("model variant product modell modele modelo")
_LINK_FILLER = _TASK | word_set("immediate immediately direct by on id ids list s the of")
_STATION = word_set("station stations workstation ws stn arbeitsplatz poste estacion")
_STATION_FILLER = _NUMBER | word_set("work current today assigned existing")
# With these beside it, the word "time" names a part, a bound or a version of a task's time, and not a model.
_NOT_A_MODEL = word_set(
    "min max minimum maximum avg average mean total cumulative sum setup set machine manual auto walk walking wait "
    "waiting idle start end finish cycle takt tact lead planned plan actual target old new before after observed "
    "normal basic allowance study saved left variance deviation sd dev va nva value measured estimated stamp"
)
_NEVER_A_TASK_TIME = word_set(
    "idle start end finish takt tact lead cumulative setup changeover wait waiting stamp saved station workstation"
)
_OTHER = word_set(
    "cost price qty quantity count weight priority notes note comment comments remarks date rating takt "
    "parts tools operators workers drawing dwg share percent"
)

_UNIT = "|".join(sorted(UNITS, key=len, reverse=True))
_BRACKETED_UNIT = re.compile(rf"\s*[(\[]\s*(?:in )?({_UNIT})\.?(?:\s*/\s*\w+)?\s*[)\]]", re.IGNORECASE)
_TRAILING_UNIT = re.compile(rf"(?:^|[\s_,/-]+(?:in )?)({_UNIT})\.?$", re.IGNORECASE)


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
    match = _BRACKETED_UNIT.search(bare) or _TRAILING_UNIT.search(bare)
    # After the word "model" or a colon, a lone letter is a name.
    named = match and len(match[1]) == 1 and match[1].isupper() and (":" in bare or _MODEL & set(folded(bare)))
    if match and not named and not (match.re is _TRAILING_UNIT and ":" in bare[: match.start()]):
        bare, unit = (bare[: match.start()] + bare[match.end() :]).strip(), UNITS.get(match[1].lower(), "")
    role, sureness, of = _qualified(bare) if ":" in bare else _plain(bare)
    if not bare and unit and len(header) > 1:
        role, sureness = "time", 1
    if role == "time" and not unit and {"sam", "smv"} & set(folded(bare)):
        unit = "min"
    if unit and not role and _NEVER_A_TASK_TIME.intersection(folded(bare)):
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
    before = {word for word in words if re.match(r"predec|preds?$|prereq|depend(s|enc)|vorgang?er|anterior", word)}
    before |= words & {"preceded", "preceding", "precedence", "precedences", "precedent", "precedents", "previous"}
    after = {word for word in words if re.match(r"suc+es+[oe]u?r|succs?$|followers?$|nachfolger", word)}
    after |= words & {"followed", "precedes"}
    if bool(before) == bool(after) or words & _TIME:
        vague = words & {"after", "before", "follow", "follows", "following", "precede", "next", "requires", "prior"}
        return ("link", 0, "") if (vague or before) and not words & _TIME else None
    role, rest = "predecessors" if before else "successors", words - before - after - _LINK_FILLER
    if not rest or all(word.isdecimal() for word in rest):
        return role, 2, ""
    if before and (rest & _MODEL or all(len(word) == 1 for word in rest)):
        return role, 2, _without(header, before | _LINK_FILLER | _MODEL)
    return "link", 0, ""


def _time(header: str, listed: list[str]) -> tuple[str, int, str]:
    rest = set(listed) - _TIME - _PLAIN
    if not rest:
        return "time", 2, ""
    if rest & _NEVER_A_TASK_TIME:
        return "other", 0, ""
    model = _without(header, _TIME | _PLAIN | _MODEL)
    if rest & _MODEL and model and not rest & _OTHER:
        return "time", 2, model
    # Time 1, Time 2, ... may as well be the readings of a stopwatch.
    plausible = not rest & (_NOT_A_MODEL | _OTHER) and not model.isdecimal()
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
