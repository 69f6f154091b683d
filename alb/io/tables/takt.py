"""The takt that a file states beside its tasks: in a title, a footer or a column, or on another sheet."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from statistics import median

from alb.core.exact import lossless
from alb.io.tables.grid import Grid
from alb.io.tables.headers import meaning_of
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import NumberReader, decimal_mark, roughly
from alb.io.tables.sums import is_close
from alb.io.tables.words import folded
from alb.io.units import SECONDS, SYMBOLS

_WANTED = r"(?:(?:target|required|planned|desired|customer|line|soll|kunden) ?)*"
_TAKT = re.compile(rf"{_WANTED}((temps|tiempo|tempo) (de )?)?(ta[ck]k?t( ?time|zeit)?|(生产)?节拍|タクト.*)")
_CYCLE_TIME = re.compile(rf"{_WANTED}(?:cycle ?time|zykluszeit|temps de cycle|tiempo de ciclo|tempo de ciclo)")
_IN_A_TITLE = re.compile(r"([^\W\d][^\d,;|–—-]*?)[\s:=]*(?:of |is )?([0-9]+(?:[.,:][0-9]+)*) ?([^\W\d]*)")
Figure = tuple[str, str, str]  # a label, the cell that may be its number, and what may be its unit


def stated_takts(layout: Layout, tasks: Sequence[int], sheets: Sequence[Grid]) -> tuple[str, ...]:
    """Each as a user would type it. A cycle time may be what the line achieves today, so a takt comes before it."""
    times = [roughly(layout.times.columns[0].cells[row]) or 0 for row in tasks]
    figures, work = list(_figures(layout, tasks, sheets, median(times))), sum(times)
    cycles = [each for each in figures if not is_close(roughly(each[1]) or 0, work)]
    return _lengths(layout, figures, _TAKT) or _lengths(layout, cycles, _CYCLE_TIME)


def _lengths(layout: Layout, figures: list[Figure], wanted: re.Pattern[str]) -> tuple[str, ...]:
    lengths: dict[Fraction, str] = {}
    for label, cell, word in figures:
        meaning = meaning_of(label.strip(" :="))
        if not wanted.fullmatch(" ".join(folded(meaning.bare))):
            continue
        try:
            value, unit = NumberReader(layout.account.options.mark or decimal_mark([cell], "")).read(cell)
        except ValueError:
            continue
        unit = unit or SYMBOLS.get(word.partition("/")[0].strip(".()[] ").lower()) or meaning.unit
        if value and unit != "%":
            text = cell if unit == "clock" else f"{lossless(value)}{unit if unit in SECONDS else ''}"
            lengths.setdefault(value * SECONDS.get(unit, 1), text)
    return tuple(lengths.values())


def _figures(layout: Layout, tasks: Sequence[int], sheets: Sequence[Grid], usual_time: float) -> Iterator[Figure]:
    """In a title, a bare number below the usual task time is none: "Takt 1" is German for the first station."""
    frame = layout.frame
    yield from ((label, cell, "") for label, cell in frame.grid.beside.items())
    for column in layout.account.free:
        if len(values := {column.cells[row] for row in tasks} - {""}) == 1:
            yield column.title, values.pop(), ""
    rows, columns = {frame.top, *(frame.rows[row] for row in tasks)}, {each.index for _, each in layout.used}
    outside = [
        {place: cell for place, cell in enumerate(row[:60]) if cell and not (number in rows and place in columns)}
        for number, row in enumerate(chain(frame.grid.rows, *([[], *sheet.rows[:100]] for sheet in sheets)))
        if number < 100 or number not in rows
    ]
    for row, below in pairwise([*outside[:2000], {}]):
        cells = [*row.values(), "", ""]
        for at, (place, label) in enumerate(row.items()):
            if roughly(cells[at + 1]):
                yield label, cells[at + 1], cells[at + 2]
            elif place in below and _TAKT.search(label.lower()):  # a cycle time may head those of the stations
                yield label, below[place], ""
            stated = _IN_A_TITLE.findall(label[:200])
            yield from (each for each in stated if each[2] or (roughly(each[1]) or 0) >= usual_time)
