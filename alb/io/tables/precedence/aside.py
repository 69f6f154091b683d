"""Finds the blocks of arcs that share a sheet with the tasks: beside them, below them or above them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from alb.core.errors import InputError
from alb.io.tables.columns import MOST_TRIED, titled
from alb.io.tables.frame import Column, Frame, used_rows
from alb.io.tables.grid import Grid, letters
from alb.io.tables.header_row import filled
from alb.io.tables.headers import SIDES, meaning_of
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.options import Options, items, row_range
from alb.io.tables.precedence.arc_tables import arcs_in, holds_arcs
from alb.io.tables.precedence.arcs import side_of
from alb.io.tables.precedence.blocks import ABOUT_PRECEDENCE, Block
from alb.io.tables.precedence.ids import SURVEYED, Ids, as_id, look
from alb.io.tables.words import is_mark


def set_aside(frame: Frame, options: Options) -> tuple[list[Block], Frame]:
    """The blocks, and the frame without them."""
    if frame.grid.turned or frame.is_plan:
        return [], frame
    blocks = list(_above(frame, options))
    for index in [column.index for column in _id_columns(frame)]:
        for find in (_beside, _below):
            if task := next((column for column in frame.columns if column.index == index), None):
                found, frame = find(frame, task, options)
                blocks += found
    return blocks, frame


def _id_columns(frame: Frame) -> list[Column]:
    """The few columns that arcs would refer to."""
    named = [column for column in frame.columns if column.meaning.role in ("task", "name")]
    first = [column for column in frame.columns[:2] if column.meaning.role == "" and not side_of(column.title)]
    first = [column for column in first if not column.numeric or (column is frame.columns[0] and not named)]
    return [each for each in named + first if 4 * len(set(each.filled)) > len(each.filled)][:3]


def _in_rows(grid: Grid, rows: list[int]) -> Block:
    width = max(len(grid.rows[row]) for row in rows)
    first, last = grid.row_number(rows[0]), grid.row_number(rows[-1])
    stated = any(ABOUT_PRECEDENCE.search(cell) for row in rows[:2] for cell in grid.rows[row])
    name = f"A{first}:{letters(width - 1)}{last}"
    return Block(grid.parted(set(rows), None)[0], f"the block {name}", name, f"{first}:{last}", stated)


def _speaks_of_time(rows: Sequence[list[str]]) -> bool:
    return any(meaning_of(cell).role == "time" for row in rows for cell in row[:50] if len(cell) < 30)


def _above(frame: Frame, options: Options) -> Iterator[Block]:
    grid, ignored = frame.grid, [span for name in options.ignore if (span := row_range(name))]
    rows = used_rows(replace(grid, rows=grid.rows[: frame.top or 0]))
    rows = [row for row in rows if not any(grid.row_number(row) in span for span in ignored)]
    if len(rows) > 2 and not _speaks_of_time([grid.rows[row] for row in rows[:30] if len(filled(grid.rows[row])) > 1]):
        yield _in_rows(grid, rows)


def _below(frame: Frame, task: Column, options: Options) -> tuple[list[Block], Frame]:
    """Runs of rows that hold nothing but ids from further up."""
    cells = [filled(frame.grid.rows[row]) for row in frame.rows]
    labels = list(map(as_id, task.cells))
    ids, blocks, taken, row = Ids.of(labels, options.words), [], set[int](), 2
    while row < len(cells):
        heading = frame.after_gap(row) or not any(map(looks_numeric, cells[row][:3]))
        repeat = len(cells[row]) == 2 and ids.place.get(labels[row], row) < row
        starts = range(row, min(row + 3, len(cells))) if heading or repeat else ()
        start = next((each for each in starts if _only_ids(cells[each], ids, row)), None)
        if start is None or any(looks_numeric(cell) for each in cells[row:start] for cell in each):
            row += 1
            continue
        end = next((each for each in range(start + 1, len(cells)) if not frame.follows(each)), len(cells))
        sample = cells[start : min(end, start + SURVEYED)]
        fitting = 4 * sum(_only_ids(each, ids, row) for each in sample) >= 3 * len(sample)
        if fitting and len(sample) > 1 and not _speaks_of_time(cells[row:start]):
            apart = start > row or frame.after_gap(row)
            blocks.append(replace(_in_rows(frame.grid, frame.rows[row:end]), doubtful=not apart, cut_out=True))
            taken.update(range(row, end))
        row = end
    if not blocks:
        return [], frame
    return blocks, replace(frame.without(taken), grid=frame.grid.parted({frame.rows[row] for row in taken}, None)[1])


def _only_ids(cells: list[str], ids: Ids, before: int) -> bool:
    """Whether a row is an arc, a list or a matrix's row, of tasks that come before a place."""

    def is_earlier(text: str) -> bool:
        return ids.place.get(ids.find(as_id(text)) or "", before) < before

    def count(cell: str) -> int:
        pieces = [cell] if is_earlier(cell) else re.split(r"\s*(?:-*>|[,;→-])\s*", cell.strip("()[]"))
        pieces = [word for piece in pieces for word in ([piece] if is_earlier(piece) else piece.split())]
        return len(pieces) * all(map(is_earlier, pieces))

    first, *others = cells[:30] or [""]
    return count(first) > (not others) and all(is_mark(each) or count(each) for each in others)


def _beside(frame: Frame, task: Column, options: Options) -> tuple[list[Block], Frame]:
    if not (found := next(_Beside(frame, task, options).candidates(), None)):
        return [], frame
    block, columns = found
    rest = frame.grid.parted(range(frame.top or 0, len(frame.grid.rows)), {column.index for column in columns})[1]
    return [block], replace(frame.without(columns=columns), grid=rest)


class _Beside:
    def __init__(self, frame: Frame, task: Column, options: Options) -> None:
        self.frame, self.task, self.ids = frame, task, Ids.of(map(as_id, task.cells), options.words)
        self.rows = [row for row, cell in enumerate(task.cells) if cell]
        names = [*options.models, *options.workers, *chain(*map(items, options.columns.values()))]
        spoken = {column for name in names for column in frame.called(name)}
        spoken |= {column for header in options.urgent for column in titled(frame.columns, header)}
        self.others = [column for column in frame.columns if column is not task and column not in spoken]
        self.numbers = {column for column in frame.columns if column is not task and column.numeric}

    def candidates(self) -> Iterator[tuple[Block, list[Column]]]:
        """Each block that says that it holds arcs, or reads well as arcs, with the columns that it takes."""
        roles = ("", "link", "task", *SIDES)
        columns = [each for each in self.others if each.meaning.role in roles and len(each.filled) > 1][:MOST_TRIED]
        pairs = [[left, right] for left, right in pairwise(columns) if right.index == left.index + 1]
        forms = [(self._matrix, self._marked()), *((self._cells, [each]) for each in columns)]
        for form, taken in [*forms, *((self._pairs, each) for each in pairs)] if len(self.ids.place) > 1 else ():
            if taken and (block := form(taken)) and (block.stated or (self.numbers - {*taken} and self._fits(block))):
                yield block, taken

    def _marked(self) -> list[Column]:
        count, sample = len(self.ids.place), self.rows[:SURVEYED]
        marked = [each for each in self.others if sum(not is_mark(each.cells[row]) for row in sample) <= 1]  # a total
        if self.frame.top is None:
            return marked if len(marked) == count > 2 else []
        marked = [each for each in marked if self.ids.find(as_id(each.title))]
        return marked if len(marked) >= max(3, min(count / 2, count - 8)) else []

    def _matrix(self, marked: list[Column]) -> Block:
        """With columns for only some of the tasks, it may as well say which model needs which."""
        timed = sum(any(each.cells[row] for each in self.numbers - {*marked}) for row in self.rows)
        stated = len(marked) >= min(timed - 1, 0.6 * timed)
        return replace(self._block("matrix", marked, stated, self.task), doubtful=not stated, shares_rows=True)

    def _cells(self, columns: list[Column]) -> Block | None:
        """1,2 and 1.2 are numbers too, so they must show that they are arcs."""
        stated = not columns[0].numeric or bool(ABOUT_PRECEDENCE.search(columns[0].title))
        is_block = holds_arcs(columns[0], self.ids) and self._is_no_list(columns) and self.numbers - {*columns}
        return self._block("block", columns, stated) if is_block else None

    def _pairs(self, columns: list[Column]) -> Block | None:
        (left, right), ids = columns, self.ids
        sides = side_of(left.title) * side_of(right.title)
        singles = [ids.find(as_id(cell)) for cell in left.filled[:SURVEYED]]
        if singles.count(None) > 0.3 * len(singles) or sides > 0 or not ids.are_named_in(right.filled):
            return None
        gap = not {each.index for each in self.frame.columns}.issuperset(range(*sorted((self.task.index, left.index))))
        if left.meaning.role == "task" and not side_of(left.title):  # a second id stands by the first, once for each
            apart = gap or left.title == self.task.title or len(set(singles)) < len(singles)
            is_block = apart and left.cells != self.task.cells
            return self._block("block", columns, bool(side_of(right.title))) if is_block else None
        if any(ids.is_none(a) != ids.is_none(b) for a, b in zip(left.cells, right.cells, strict=True)):
            is_block = gap and not left.meaning.role and self._is_no_list([left])
            return self._block("block", columns, False) if is_block else None
        if sides < 0 or self._is_no_list(columns):
            return self._block("block", columns, sides < 0 or left.meaning.role in SIDES)
        before = (each for each in self.frame.columns if each.index == left.index - 1 and each is not self.task)
        if left.meaning.role in SIDES or any(ids.are_named_in(each.filled) for each in before):
            return None  # they go on with the tasks' own lists
        return replace(self._block("block", columns, False), doubtful=True)

    def _block(self, kind: str, columns: list[Column], stated: bool, *shared: Column) -> Block:
        grid, name = self.frame.grid, f"{letters(columns[0].index)}:{letters(columns[-1].index)}"
        cut, _ = grid.parted(range(self.frame.top or 0, len(grid.rows)), {each.index for each in (*columns, *shared)})
        return Block(cut, f"the {kind} in {name}", name, name, stated, cut_out=True)

    def _is_no_list(self, columns: list[Column]) -> bool:
        """A list is empty for some task, and never names its own."""
        ids = self.ids
        rows = [row for row, cell in enumerate(columns[0].cells[:SURVEYED]) if ids.is_named_in(cell)]

        def names_its_row(row: int) -> bool:
            own = [each.cells[row] for each in columns]
            ends = [end for cell in own for arc in ids.arcs(cell) or ids.pairs(cell)[:1] for end in arc]
            return as_id(self.task.cells[row]) in (*ends, *map(as_id, own))

        own, from_the_top = sum(map(names_its_row, rows)), bool(rows) and rows[-1] == len(rows) - 1
        return 2 * own > len(rows) or (from_the_top and (own > 0 or len(rows) >= len(self.rows[:SURVEYED])))

    def _fits(self, block: Block) -> bool:
        try:
            arcs = arcs_in(block.grid, self.ids)
        except InputError:
            return False
        tasks = sum(look(task) == self.ids.look for task in self.ids.place)
        return arcs.is_plausible(self.ids) and arcs.coverage(tasks) > 0.5
