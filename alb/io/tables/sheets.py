"""From a file to the one sheet that holds the tasks, and the part of it that is their table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property

from alb.core.case import Table
from alb.core.errors import InputError, listing, unknown_name
from alb.io.benchmarks import MOST_TASKS
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.body import SPARE_ROWS, check_count
from alb.io.tables.carried import without_list
from alb.io.tables.columns import Columns
from alb.io.tables.files.source import PLAN_SHEET, Source
from alb.io.tables.frame import EMPTY, Column, Frame, used_rows
from alb.io.tables.grid import Grid
from alb.io.tables.header_row import runs_across
from alb.io.tables.headers import header_score, meaning_of
from alb.io.tables.layout import Layout, layout_of
from alb.io.tables.options import Options, items, row_range
from alb.io.tables.precedence.arcs import side_of
from alb.io.tables.precedence.aside import set_aside
from alb.io.tables.precedence.blocks import ABOUT_PRECEDENCE, Block, named_range
from alb.io.tables.skills import fits_as_skills, is_plainly_skills


@dataclass(frozen=True)
class TaskSheet:
    layout: Layout
    named: list[Block]  # the ranges of this sheet that precedence= names
    found: list[Block]  # other blocks that share it
    others: list[str]  # the sheets that are left over
    whole: Frame  # the table before any row or column was left out
    left_out: list[Column]  # those of its columns that were not examined
    skills: Sequence[str] = ()  # the sheets that are plainly skill matrices, and so are not among the `others`


def task_sheet(source: Source, options: Options, own: bool) -> TaskSheet:
    ignored = {name: sheet for name in options.ignore if (sheet := _ignored_sheet(source, name))}
    arcs = set(map(source.sheet_called, (*options.beside, options.precedence or "", *items(options.precedence))))
    left = [sheet for sheet in source.book.visible if sheet not in ignored.values() and sheet not in arcs]
    skills = [] if own else [sheet for sheet in left if _holds_skills(source, sheet, options)]
    left = [sheet for sheet in left if sheet not in skills]
    sheets = _candidates(source, options, own, left)
    parts = [name for name in options.ignore if name not in ignored]
    attempts = [_Attempt(source, sheet, options, parts) for sheet in sheets]
    if not attempts:
        cause = f": {listing(skills)} is a skill matrix. If it holds the tasks, name it with sheet=NAME" * bool(skills)
        raise InputError(f"no sheet is left to hold the tasks{cause}")
    rank = max(each.rank for each in attempts)
    least = _Rank.HAS_LISTS if rank is _Rank.HAS_TIME_HEADER else min(rank, _Rank.NUMBERS)  # arcs can pass for lists
    best = [each for each in attempts if each.rank >= least][: 1 if rank is _Rank.EMPTY else None]
    timed = [each.outcome for each in best if each.rank is _Rank.HAS_TIME_HEADER]
    if len(timed) == 1 < len(best) and isinstance(timed[0], TaskSheet):  # efficiencies can pass for lists too
        tasks = Table(tuple(filter(None, timed[0].layout.labels)), {}, {})
        best = [each for each in best if each.outcome is timed[0] or not fits_as_skills(source.grid(each.sheet), tasks)]
    if len(best) > 1 and rank > _Rank.NO_TABLE:
        readings = [Reading(f"sheet {each.sheet} holds the tasks", {"sheet": each.sheet}) for each in best[:8]]
        raise DoubtError(f"the sheets {listing(each.sheet for each in best)} could each hold the tasks.", readings)
    if len(best) > 1:
        raise InputError("\n".join(f"sheet {each.sheet}: {each.outcome}" for each in best))
    sheet, outcome = best[0].sheet, best[0].outcome
    if isinstance(outcome, InputError):
        raise outcome.at(f"sheet {sheet}") if sheet else outcome
    return replace(outcome, others=[] if own else [each for each in left if each != sheet], skills=skills)


def _holds_skills(source: Source, sheet: str, options: Options) -> bool:
    is_chosen = options.sheet and sheet in _candidates(source, options, False, [])
    with suppress(InputError):  # a sheet that cannot be read is reported where it is needed
        return bool(sheet and not is_chosen and source.book.visible[sheet] and is_plainly_skills(source.grid(sheet)))
    return False


def _ignored_sheet(source: Source, name: str) -> str | None:
    """A short name may as well be a column or a row, so it needs the word "sheet" in front."""
    spelled_out = source.sheet_called(name[6:]) if name.lower().startswith("sheet ") else None
    return spelled_out or (source.sheet_called(name) if len(name) > 2 and not row_range(name) else None)


def _candidates(source: Source, options: Options, own: bool, left: list[str]) -> list[str]:
    if options.sheet is None:
        return [PLAN_SHEET] if own and PLAN_SHEET in source.sheets else list(filter(source.book.visible.get, left))
    if not source.sheets:
        raise InputError(f"sheet={options.sheet}, but this is a text file and has no sheets")
    numbered = {str(number): sheet for number, sheet in enumerate(source.sheets, 1)}
    if sheet := source.sheet_called(options.sheet) or numbered.get(options.sheet):
        return [sheet]
    raise unknown_name("sheet", options.sheet, source.sheets)


class _Rank(IntEnum):
    """A cover or a summary can pass for a table without precedence; a second line's table cannot."""

    EMPTY = auto()
    NO_TABLE = auto()
    NUMBERS = auto()
    HAS_LISTS = auto()
    HAS_TIME_HEADER = auto()


class _Attempt:
    """A sheet read as the task table."""

    def __init__(self, source: Source, sheet: str, options: Options, ignored: list[str]) -> None:
        self.sheet, self.options = sheet, options
        self.frame: Frame | None = None
        self.outcome: TaskSheet | InputError
        try:
            named, grid = self._without_named(source.grid(sheet))
            whole, inert = without_list(self._framed(grid), options)
            self.frame = _without(whole, ignored, inert)
            examined = {column.index for column in self.frame.columns}
            ids = [column for column in self.frame.columns if column.meaning.role == "task"] or self.frame.columns[:1]
            if len(self.frame.rows) > MOST_TASKS and not options.rows:
                check_count(min(len(set(column.cells)) for column in ids), SPARE_ROWS)
            found, frame = set_aside(self.frame, options)
            arcs_elsewhere = bool(options.precedence) or any(each.cut_out for each in found)
            layout = layout_of(Columns(self._selected(frame), options), arcs_elsewhere)
            self.outcome = TaskSheet(
                layout, named, found, [], whole, [each for each in whole.columns if each.index not in examined]
            )
        except InputError as error:
            self.outcome = error

    @cached_property
    def rank(self) -> _Rank:
        outcome = self.outcome
        titles = [each.title for each in self.frame.columns] if self.frame else []
        timed = header_score(titles) > 1 and any(meaning_of(title).role == "time" for title in titles)
        if timed or (not self.frame and "limit" in str(outcome)):
            return _Rank.HAS_TIME_HEADER
        if titles and (all(map(side_of, titles)) or ABOUT_PRECEDENCE.search(self.sheet)):
            return _Rank.NO_TABLE
        if isinstance(outcome, TaskSheet) and outcome.layout.times.columns[0].numeric:
            return _Rank.HAS_LISTS if outcome.layout.lists.columns else _Rank.NUMBERS
        if isinstance(outcome, DoubtError):
            return _Rank.NUMBERS
        return _Rank.EMPTY if str(outcome) == EMPTY else _Rank.NO_TABLE

    def _without_named(self, grid: Grid) -> tuple[list[Block], Grid]:
        """A matrix beside the tasks needs their ids and rows, so it is taken as it would be found."""
        blocks = []
        for name in items(self.options.precedence):
            if parts := named_range(grid, name):
                found, _ = set_aside(self._framed(grid), self.options)
                blocks.append(next((each for each in found if each.shares_rows and each.name == name), parts[0]))
                grid = parts[1]
        return blocks, grid

    def _framed(self, grid: Grid) -> Frame:
        across, used = self.options.transpose, used_rows(grid)
        if across or (across is None and runs_across(grid, used, self.options)):
            used = used_rows(grid := grid.transposed())
        return Frame.of(grid, used, self.options).stacked()

    def _selected(self, frame: Frame) -> Frame:
        spans = self.options.rows
        outside = {row for row in range(len(frame.rows)) if not any(frame.line(row) in span for span in spans)}
        frame = frame.without(outside if spans else ())
        if not frame.rows:
            raise InputError("rows= and ignore= leave no row that holds anything")
        return frame


def _without(frame: Frame, ignored: list[str], inert: list[Column]) -> Frame:
    rows, columns = set[int](), list(inert)
    for name in ignored:
        if not row_range(name) and (called := frame.called(name)):
            columns += called
        elif (labelled := frame.rows_called(name)) or row_range(name):
            rows.update(labelled)
        else:
            raise InputError(f"ignore={name}: no sheet, column or row is called that")
    return frame.without(rows, columns)
