"""A precedence matrix, with or without the tasks' ids along its edges."""

from alb.io.tables.frame import Column, Frame
from alb.io.tables.grid import Grid, quoted
from alb.io.tables.precedence.arcs import Arcs, side_of
from alb.io.tables.precedence.ids import SURVEYED, Ids, as_id
from alb.io.tables.words import folded, is_mark, is_ticked, is_total


def matrix_in(grid: Grid, used: list[int], ids: Ids) -> Arcs | None:
    headers = [top for top in used[:10] if sum(bool(ids.find(as_id(cell))) for cell in grid.rows[top]) > 1]
    for top in (*headers[:1], None):
        rows = [row for row in used if top is None or row > top]
        if len(rows) < 2 or sum(map(_holds_marks, Frame.cut(grid, top, rows[:20]).columns)) < 2:
            continue
        frame = Frame.cut(grid, top, rows)
        marked = [each for each in frame.columns if (top is None or ids.find(as_id(each.title))) and _holds_marks(each)]
        names = next((each for each in frame.columns if each not in marked and ids.are_named_in(each.filled)), None)
        labelled = top is not None and names and len({each.title for each in marked}) > 1
        if labelled or len(marked) == len(rows) == len(ids.place) > 2:
            return _read(frame, marked, names, ids)
    return None


def _holds_marks(column: Column) -> bool:
    """A last row may hold totals."""
    return all(map(is_mark, set(column.cells[: min(max(len(column.cells) - 1, 3), SURVEYED)])))


def _read(frame: Frame, marked: list[Column], names: Column | None, ids: Ids) -> Arcs:
    corner = [side for word in folded(names.title if names else "") if (side := side_of(word))]
    arcs = Arcs("a row's task", "a marked column's", int(corner == [-1, 1]), "tasks")
    heads = {each: ids.place[ids.find(as_id(each.title)) or ""] if each.title else at for at, each in enumerate(marked)}
    for column in frame.columns:
        if column not in heads and column is not names and column.filled and not is_total(column.title):
            if ids.find(as_id(column.title)) or (column.index > marked[0].index and _holds_marks(column)):
                arcs.remarks.fault(column.label, "this column of the matrix has no task, or holds more than marks")
    for row in range(len(frame.rows)):
        columns = [column for column in marked if column.cells[row] not in ("", "0")]
        task = ids.find(as_id(names.cells[row])) if names else None
        if names and not task:
            if columns and not is_total(names.cells[row]):
                arcs.remarks.fault(frame.where(names, row), f"there is no task {quoted(names.cells[row])}")
            continue
        for column in columns:
            if is_ticked(cell := column.cells[row]):
                arcs.pairs.append((ids.place[task] if task else row, heads[column]))
            elif not is_mark(cell):
                arcs.remarks.fault(frame.where(column, row), f"{quoted(cell)} is no mark such as 1, x or 0")
    # A full diagonal only shows where a row meets its own column.
    if sum(first == then for first, then in arcs.pairs) >= min(len(marked), len(ids.place)):
        arcs.pairs = [(first, then) for first, then in arcs.pairs if first != then]
    return arcs
