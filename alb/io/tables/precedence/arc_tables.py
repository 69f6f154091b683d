"""A grid that holds only precedence: a task and its neighbours on each row, an arc in each cell, or a matrix."""

import re
from dataclasses import replace

from alb.core.errors import InputError
from alb.io.tables.columns import labels
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import Broken, Grid, quoted
from alb.io.tables.header_row import filled
from alb.io.tables.headers import SIDES, are_english, hints_at_predecessors
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.precedence.arcs import Arcs, side_of
from alb.io.tables.precedence.ids import ARROW, SURVEYED, Ids, as_id
from alb.io.tables.precedence.lists import read_lists
from alb.io.tables.precedence.matrix import matrix_in
from alb.io.tables.precedence.survey import Link
from alb.io.tables.words import is_none

_END_MARK = re.compile(r"-1([,; ]+-1)?")  # of the field's benchmark files


def arcs_in(grid: Grid, ids: Ids) -> Arcs:
    """InputError says why the grid is in none of the forms."""
    if grid.aliases and not all(ids.find(node) for row in grid.rows[1:] for node in row):
        edges = ([grid.aliases.get(node, node) for node in row] for row in grid.rows[1:])
        grid = replace(grid, rows=[grid.rows[0], *edges])
    used = used_rows(grid)
    if matrix := matrix_in(grid, used, ids):
        return matrix
    frame = _frame(grid, used, ids)
    columns = [each for each in frame.columns if each.meaning.role in ("", "link", "task", "name", *SIDES)]
    # Beside a column of tasks, cells that all happen to hold two ids are that task's lists.
    whole = [each for each in columns if holds_arcs(each, ids)]
    single = [each for each in columns if each not in whole and ids.are_named_in(each.filled)]
    if whole and all(map(_is_counter, single)):
        return _from_cells(frame, whole, ids)
    return _from_rows(frame, _ends(frame, columns, [each for each in columns if each in single + whole]), ids)


def holds_arcs(column: Column, ids: Ids) -> bool:
    cells = [cell for cell in column.filled[:SURVEYED] if not is_none(cell) and not _END_MARK.fullmatch(cell)]
    found = sum(bool(ids.arcs(cell) or (not ids.find(cell) and ids.pairs(cell))) for cell in cells)
    return 2 * found > len(cells) and not any(map(ids.find, cells))


def _is_counter(column: Column) -> bool:
    numbers = column.filled[:SURVEYED]
    headed = bool(column.title) and column.meaning.sureness < 2 and not side_of(column.title)
    return headed and numbers == [str(number + 1) for number in range(len(numbers))]


def _frame(grid: Grid, used: list[int], ids: Ids) -> Frame:
    """The header is the row above the first that names a task: ids need not be numbers, so its look tells nothing."""

    def names_a_task(row: int) -> bool:
        cells = filled(grid.rows[row])
        if cells == ["i", "j"] and "i" not in ids.place:
            return False
        return any(ids.find(as_id(cell)) or ids.arcs(cell) or ids.pairs(cell) for cell in cells)

    first = next(filter(names_a_task, used[:SURVEYED]), None)
    if first is None:
        raise InputError("it names none of the tasks")
    width = min(2, len(filled(grid.rows[first])))
    above = [row for row in used if row < first and len(filled(grid.rows[row])) >= width]
    wordy = [row for row in above if not any(looks_numeric(cell) or ARROW.search(cell) for cell in grid.rows[row])]
    start = wordy[-1] + 1 if wordy else min([first, *above])
    return Frame.cut(grid, wordy[-1] if wordy else None, [row for row in used if row >= start])


def _from_cells(frame: Frame, columns: list[Column], ids: Ids) -> Arcs:
    arrows = any(ARROW.search(cell) for column in columns for cell in column.filled[:SURVEYED])
    arcs = Arcs("a cell's first task", "its second", int(arrows), "none")
    for column in columns:
        for row, cell in enumerate(column.cells):
            if found := ids.arcs(cell) or (len(pairs := ids.pairs(cell)) == 1 and pairs):
                arcs.pairs += [(ids.place[first], ids.place[then]) for first, then in found]
            elif not (is_none(cell) or _END_MARK.fullmatch(cell) or ids.find(cell)):
                cause = f"{quoted(cell)} {'may have lost a zero' if pairs else 'is no arc between two tasks'}"
                arcs.remarks.fault(frame.where(column, row), cell.complaint if isinstance(cell, Broken) else cause)
    return arcs


def _ends(frame: Frame, columns: list[Column], naming: list[Column]) -> list[Column]:
    """The column of the rows' own tasks, then those of their neighbours: by their headers, else by their contents."""
    sided = [each for each in columns if side_of(each.title)]
    owners = [each for each in naming if each.meaning.role in ("task", "name") and each not in sided]
    owners.sort(key=lambda each: (each.meaning.role != "task", -each.meaning.sureness))
    if sided and owners and not (len(sided) == 2 and _is_counter(owners[0])):
        return [owners[0], *sided]
    if len(sided) == 2:
        return sided
    ends = [each for each in naming if not _is_counter(each)] if len(naming) > 2 else naming
    if len(ends) == 2 and ends[1].meaning.role == "task" != ends[0].meaning.role:
        return ends[::-1]
    # Three full columns of numbers would be arcs with a weight, and no lists.
    if len(ends) == 2 or len({len(each.filled) for each in ends[1:]}) > 1:
        return ends
    if len(frame.columns) == len(columns) == 2:
        return columns
    raise InputError(
        "a table of arcs has two columns, such as from and to, or task and successors; or an arc such as 1,2 in "
        f"each cell; or it is a matrix. This one has {labels(frame.columns)}"
    )


def _from_rows(frame: Frame, ends: list[Column], ids: Ids) -> Arcs:
    owner, *others = ends
    direction = side_of(others[0].title) - side_of(owner.title)
    arcs = Arcs(owner.label, others[0].label, (direction > 0) - (direction < 0), "none")
    if frame.top is not None:
        arcs.headers = "english" if are_english(frame.titles) else "foreign"
    if others[0].meaning.role == "link" and not side_of(owner.title):
        arcs.direction = 0  # "After" may head the tasks that come after this one, or those that it comes after
    arcs.weighted = any(each.numeric and each not in ends and not _is_counter(each) for each in frame.columns)
    arcs.remarks.faults += frame.overlong(others).values()
    owners: list[Link] = []
    for row, cell in enumerate(frame.unmerged(owner)):
        lists = any(next(ids.tokens(each.cells[row]), None) for each in others)
        if task := ids.find(as_id(cell)):
            owners.append((row, ids.place[task]))
        elif lists and not cell and owners and owners[-1][0] == row - 1 and frame.follows(row):
            owners.append((row, owners[-1][1]))
        elif lists and not _END_MARK.fullmatch(cell) and not (cell not in ("", "0") and ids.is_none(cell)):
            arcs.remarks.fault(frame.where(owner, row), f"there is no task {quoted(cell)}")
    for column in others if owners else ():
        turned = side_of(column.title) * side_of(others[0].title) < 0
        found = list(read_lists(frame, column, owners, ids, (arcs.direction >= 0) != turned, arcs.remarks))
        known = set(arcs.pairs)
        arcs.pairs += [pair for each in found if (pair := each[::-1] if turned else each) not in known]
    leads_up = hints_at_predecessors(others[0].title) and all(a > b for a, b in arcs.pairs)
    return replace(arcs, direction=-1) if leads_up and not arcs.direction else arcs
