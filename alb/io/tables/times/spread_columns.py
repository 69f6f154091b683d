"""Which columns hold the spread of the task times, as a standard deviation or as a variance."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from alb.core.case import SPREADS
from alb.io.tables.columns import Columns
from alb.io.tables.frame import Column
from alb.io.tables.times.evidence import Evidence
from alb.io.tables.words import folded
from alb.io.units import SYMBOLS

_WORDS = {
    "sd": r"s ?d|st ?dev|(?:std|standard) ?dev(?:iation)?|sigma|σ|standardabweichung|ecart type"
    r"|desviacion (?:estandar|tipica)|desvio padrao",
    "variance": r"variance|varianz|varianza|variancia|(?:sigma|σ) ?2",
}
# These also stand for a standard time and a variant, so they count only when uncertain times are asked for.
_LOOSE_WORDS = {"sd": "std", "variance": "var"}
_FILLER = r"(?:of|the|task|time|times|duration|model|variant|product)"
_SQUARED_UNIT = re.compile(r"\s*[(\[]\s*(?:in )?([^\W\d_²]+)\.?\s*(?:²|\^?2)\s*[)\]]")
_MOST_STD = 0.6  # of the time. A standard time is longer


class Spread(NamedTuple):
    column: Column
    kind: str  # one of SPREADS
    model: str  # as the header's words; empty for all models
    unit: str  # of the header, without its square


def stated_spreads(account: Columns) -> list[Spread]:
    """Those that the user has chosen, and those such as `sd:A`, which would otherwise be taken for a worker's times.

    So is a plain `sd` that is asked for, whose small whole numbers could pass for tasks.
    """
    chosen = [_spread(column, kind, "") for kind in SPREADS for column in account.chosen.get(kind, ())]
    workers = {worker.casefold() for worker in account.options.workers}
    qualified = []
    for column in account.free if account.with_role("time") or workers else ():
        kind, _, model = map(str.strip, _SQUARED_UNIT.sub("", column.meaning.bare).partition(":"))
        is_stated = model or (account.options.wants_spreads and column.title in SPREADS)
        if is_stated and kind.lower() in set(SPREADS).difference(workers, account.chosen):
            qualified.append(_spread(column, kind.lower(), model))
    account.take([each.column for each in qualified])
    return chosen + qualified


def worded_spreads(account: Columns, times: Sequence[Column], rows: Sequence[int]) -> list[Spread]:
    """Among the columns that nothing else has claimed. They stay free until they have been read."""
    found, evidence = [], Evidence(account.frame, rows)
    for column in (each for each in account.free if each.filled and "%" not in each.title):
        words = " ".join(folded(_SQUARED_UNIT.sub("", column.meaning.bare)))
        for kind in (each for each in SPREADS if each not in account.chosen):
            if match := re.fullmatch(rf"(?:{_FILLER} )*(?:{_WORDS[kind]})(?: {_FILLER})*(?: (.+))?", words):
                found.append(_spread(column, kind, match[1] or ""))
            elif account.options.wants_spreads and re.fullmatch(rf"(?:time )?{_LOOSE_WORDS[kind]}", words):
                if kind == "variance" or evidence.ratio_within(column, times[0], 0, _MOST_STD):
                    found.append(_spread(column, kind, ""))
    return found


def _spread(column: Column, kind: str, model: str) -> Spread:
    squared = _SQUARED_UNIT.search(column.title)
    return Spread(column, kind, model, SYMBOLS.get(squared[1].lower(), "") if squared else column.meaning.unit)
