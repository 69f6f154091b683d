"""Each task's predecessors, from lists in the table and from a second table of arcs."""

from collections.abc import Iterable, Iterator, Sequence

from alb.core.case import IdLists
from alb.core.errors import InputError, listing
from alb.core.precedence import topological_order
from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import Grid, quoted
from alb.io.tables.headers import folded
from alb.io.tables.layout import Layout
from alb.io.tables.links import Ids, as_id
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.remarks import Remarks

Link = tuple[str, str]
"""A task, and one that comes after it."""

_EARLIER = {"from", "before", "source", "tail", "first", "i", "von"}
_LATER = {"to", "after", "target", "head", "then", "j", "nach"}


def table_links(frame: Frame, layout: Layout, rows: Sequence[int], ids: Ids, remarks: Remarks) -> dict[str, list[Link]]:
    """By standard header. Successors are turned round and join the predecessors."""
    links: dict[str, list[Link]] = {}
    owners = [(row, as_id(layout.task.cells[row])) for row in rows]
    for header, columns in layout.links.items():
        for column in columns:
            found = _links(frame, column, owners, ids, header == "successors", remarks)
            links.setdefault(header.replace("successors", "predecessors"), []).extend(found)
    return links


def _links(
    frame: Frame, column: Column, owners: list[tuple[int, str]], ids: Ids, forward: bool, remarks: Remarks
) -> Iterator[Link]:
    cells = frame.unmerged(column)
    side = ids.survey((ids.place[task], cells[row]) for row, task in owners).side if "." in "".join(cells) else 0
    zeros_kept = any(cell.endswith("0") and ids.pairs(cell) for cell in cells if "," in cell)
    doubts = []
    for row, task in owners:
        try:
            others = ids.resolve(cells[row], ids.place[task], side)
            if task in others:
                raise ValueError(f"task {task} cannot come before itself")
        except ValueError as error:
            remarks.fault(frame.where(column, row), str(error))
            continue
        if frame.grid.delimiter == ";" and not zeros_kept and (longer := _lost_zero(cells[row], task, ids, forward)):
            doubts.append(f"{cells[row]} on line {frame.line(row)} (not {longer})")
        yield from ((task, other) if forward else (other, task) for other in others)
    if ids.readings:
        remarks.note(f"Lists that a spreadsheet had turned into numbers: {listing(dict.fromkeys(ids.readings), 8)}.")
        ids.readings.clear()
    if doubts:
        remarks.note(f"A spreadsheet drops the last zero of 4,10. These are read as written: {listing(doubts, 8)}.")


def _lost_zero(cell: str, task: str, ids: Ids, forward: bool) -> str | None:
    """For a list that is out of order, the list that it would be with its zero back."""
    pairs, place = ids.pairs(cell) if "," in cell else [], ids.place
    if len(pairs) < 2 or place[pairs[0][1]] > place[pairs[0][0]] or (place[pairs[1][1]] > place[task]) != forward:
        return None
    return ",".join(pairs[1])


def arc_links(grid: Grid, ids: Ids, remarks: Remarks) -> list[Link]:
    """From a table of two columns: a task, and one or more that come after it or before it."""
    frame = _arc_frame(grid, ids)
    columns = [column for column in frame.columns if column.meaning.role in ("task", "predecessors", "successors")]
    if len(columns) != 2:
        columns = [column for column in frame.columns if ids.survey(enumerate(column.filled)).mostly_known]
    if len(columns) != 2:
        columns = frame.columns
    if len(columns) != 2:
        raise InputError(
            "a table of arcs has two columns, such as from and to, or task and successors; "
            f"this one has {listing(column.label for column in frame.columns)}"
        )
    remarks.faults += frame.overlong().values()
    owner, other = columns if columns[1].meaning.role != "task" else columns[::-1]
    owners = []
    for row, cell in enumerate(frame.unmerged(owner)):
        if task := ids.find(as_id(cell)):
            owners.append((row, task))
        elif list(ids.tokens(cell)) or list(ids.tokens(other.cells[row])):
            if other.cells[row] != "-1" or cell != "-1":  # the end mark of the field's benchmark files
                remarks.fault(frame.where(owner, row), f"there is no task {quoted(cell)}")
    direction = _direction(other) - _direction(owner)
    if direction == 0:
        survey = ids.survey((ids.place[task], other.cells[row]) for row, task in owners)
        if survey.up and (frame.top is not None or not survey.down):
            raise InputError(
                f"cannot tell whether {owner.label} comes before {other.label} or after it. "
                "Head the columns from and to, or task and predecessors"
            )
    first, then = (owner, other) if direction >= 0 else (other, owner)
    owners = [(row, task) for row, task in owners if other.cells[row]]
    links = list(_links(frame, other, owners, ids, direction >= 0, remarks))
    remarks.note(f"{len(links)} links, in which {first.label} comes before {then.label}.")
    return links


def _arc_frame(grid: Grid, ids: Ids) -> Frame:
    """The header is the row above the first that names a task: ids need not be numbers, so its look tells nothing."""
    used = [number for number, row in enumerate(grid.rows) if any(row)]
    first = next((row for row in used if any(ids.find(as_id(cell)) for cell in grid.rows[row])), None)
    if first is None:
        raise InputError("it names none of the tasks")
    above = [row for row in used if row < first and sum(map(bool, grid.rows[row])) > 1]
    top = next((row for row in reversed(above) if not any(map(looks_numeric, grid.rows[row]))), None)
    start = min([first, *above]) if top is None else top + 1
    return Frame.cut(grid, top, [row for row in used if row >= start])


def _direction(column: Column) -> int:
    words = set(folded(column.title))
    if column.meaning.role == "predecessors" or words & _EARLIER:
        return -1
    return int(column.meaning.role == "successors" or bool(words & _LATER))


def as_lists(tasks: Sequence[str], links: Iterable[Link], header: str, remarks: Remarks) -> IdLists:
    before: dict[str, dict[str, None]] = {task: {} for task in tasks}
    for first, then in links:
        before[then][first] = None
    number = {task: place for place, task in enumerate(tasks)}
    try:
        topological_order(tasks, [(number[first], number[then]) for then in tasks for first in before[then]])
    except InputError as error:
        remarks.fault(header, str(error))
    return tuple(tuple(before[task]) for task in tasks)
