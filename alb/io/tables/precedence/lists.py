"""What a column of lists says."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from alb.core.errors import listing
from alb.io.doubts import Reading
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import Broken, quoted
from alb.io.tables.options import as_list
from alb.io.tables.precedence.ids import Ids
from alb.io.tables.precedence.survey import Link
from alb.io.tables.remarks import Remarks

_CZECH = re.compile("p[řr]edch", re.IGNORECASE)


def read_lists(
    frame: Frame, column: Column, owners: Sequence[Link], ids: Ids, forward: bool, remarks: Remarks
) -> Iterator[Link]:
    """Each owner's place with each place that its cell names. `owners` pairs rows of the frame with places."""
    cells, tasks = frame.unmerged(column), {place: task for task, place in ids.place.items()}
    known = ids.learning([cells[row] for row, _ in owners], [-1 if forward else 0])
    if learnt := known.none - ids.none:
        remarks.note(f"In {column.label}, {quoted(min(learnt))} is taken to mean none.")
    ids = replace(known, joining=ids.joining | {"a"}) if _CZECH.search(column.title) and "a" not in ids.place else known
    side = ids.survey([(place, cells[row]) for row, place in owners]).side if "." in "".join(cells) else 0
    zeros_kept = any(cell.endswith("0") and ids.pairs(cell) for cell in cells if "," in cell)
    unread = []
    for row, place in owners:
        try:
            others = [ids.place[task] for task in ids.resolve(cells[row], place, side)]
            if place in others:
                raise ValueError(f"task {tasks[place]} cannot come before itself")
            if frame.grid.delimiter == ";" and not zeros_kept:
                _refuse_lost_zero(cells[row], place, ids, forward)
        except ValueError as error:
            remarks.fault(frame.where(column, row), str(error))
            unread.append(cells[row])
            continue
        yield from ((place, other) for other in others)
    remarks.ways_out += _unknown_words(unread, cells[owners[-1 if forward else 0][0]], ids) if unread else []
    if ids.readings:
        remarks.note(f"Lists that a spreadsheet had turned into numbers: {listing(dict.fromkeys(ids.readings), 8)}.")
        ids.readings.clear()


def _unknown_words(unread: list[str], first: str, ids: Ids) -> list[Reading]:
    """The keys under which the cells can be read, if a word or two is all that stands in the way."""
    if any(isinstance(cell, Broken) for cell in unread):
        return []
    none = list(dict.fromkeys(cell for cell in unread if ids.is_strange(cell)))
    tokens = (token for cell in unread if cell not in none[:3] for token in ids.tokens(cell))
    joining = list(dict.fromkeys(token for token in tokens if not ids.find(token)))
    words = none + joining
    if not words or len(none) > 2 or len(joining) > 2 or any(re.search("[-,–]", word) for word in words):
        return []
    if any(word != first and (ids.resembles(word) and not word.islower()) for word in words):
        return []
    meanings = [f"{quoted(word)} means that there is no such task" for word in none]
    meanings += [f"{quoted(word)} only joins the ids, as 'and' does" for word in joining]
    given = {"words.none": (none, ids.none), "words.and": (joining, ids.joining)}
    return [Reading(", and ".join(meanings), {key: as_list([*old, *new]) for key, (new, old) in given.items() if new})]


def _refuse_lost_zero(cell: str, own: int, ids: Ids, forward: bool) -> None:
    """Where decimals follow a comma, a spreadsheet saves 4,10 as 4,1. That shows as a list out of order."""
    pairs, place = ids.pairs(cell) if "," in cell else [], ids.place
    if len(pairs) > 1 and place[pairs[0][1]] < place[pairs[0][0]] and (place[pairs[1][1]] > own) == forward:
        ways = " or ".join(f"'{' '.join(pair)}'" for pair in pairs[:2])
        raise ValueError(f"a spreadsheet would also save {','.join(pairs[1])} as {cell}. Type it with a space: {ways}")
