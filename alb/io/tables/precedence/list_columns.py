"""The columns in which each task lists its predecessors or successors, and others that name tasks."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import NoReturn

from alb.io.doubts import Reading
from alb.io.tables.columns import MOST_TRIED, Columns, labels
from alb.io.tables.frame import Column
from alb.io.tables.grid import letters
from alb.io.tables.headers import SIDES, are_english, hints_at_predecessors
from alb.io.tables.numbers import roughly
from alb.io.tables.precedence.arc_tables import holds_arcs
from alb.io.tables.precedence.arcs import side_of
from alb.io.tables.precedence.namings import Namings
from alb.io.tables.precedence.survey import Survey
from alb.io.tables.words import folded


@dataclass
class Lists:
    columns: dict[str, list[Column]]  # by standard header
    suspects: list[Column] = field(default_factory=list)  # they name tasks too, and may only repeat what is known
    declined: bool = False  # the user has said that there is no precedence


def lists_by_header(account: Columns) -> dict[str, list[Column]]:
    lists = {role: list(account.chosen[role]) for role in SIDES if account.chosen.get(role)}
    given = bool(lists)
    for column in account.with_role(*SIDES):
        role, model = column.meaning.role, column.meaning.of
        if model or not (given or role in account.chosen):
            lists.setdefault(f"{role}:{model}" if model else role, []).append(column)
    for header, columns in lists.items():
        # Columns such as Predecessor 1 and Predecessor 2 make one list.
        numbered = len({each.title for each in columns if each.title[-1:].isdecimal()}) == len(columns)
        if len(columns) > 1 and not numbered and header not in account.chosen:
            account.ask_which(columns, header.partition(":")[0], f"the {header}")
        account.take(columns)
    return lists


def lists_by_contents(account: Columns, named: dict[str, list[Column]], namings: Namings, elsewhere: bool) -> Lists:
    """Looks at every free column for the tasks' ids. `elsewhere` says that arcs come from another block or file."""
    finder = _Finder(account, namings)
    lists = Lists(dict(named), declined=not named and any(role in account.chosen for role in SIDES))
    if lists.declined:
        return lists
    for header, columns in named.items():
        lists.columns[header] = columns + finder.continuing(header, columns)
    alone = not (any(column.filled for columns in named.values() for column in columns) or elsewhere)
    others = (column for column in account.free if column.title not in account.options.workers)
    found = [column for column in others if finder.is_suspect(column, alone)]
    if alone and found:
        inner = {each for column in found[:MOST_TRIED] for each in finder.run_after(column)}
        found = [column for column in found if column not in inner]
        first = next((column for column in found if finder.is_sure(column)), None)
        if first is None:
            ask_about(account, lists, [found[0], *finder.run_after(found[0])], namings)
        account.take([first], by_contents=True)
        lists.columns["predecessors"] = [first, *finder.continuing("predecessors", [first])]
    lists.suspects = [column for column in found if column in account.free and finder.is_suspect(column, alone=False)]
    account.take(lists.suspects)
    starts = {columns[0].index for columns in lists.columns.values()}
    beside = [each for each in account.free if {each.index - 1, each.index + 1} & starts]
    account.take(list(filter(finder.counts_lists, beside)))
    return lists


def ask_about(account: Columns, lists: Lists, columns: list[Column], namings: Namings) -> NoReturn:
    def keys(role: str) -> dict[str, str]:
        sides = {side: lists.columns.get(side, []) + columns * (side == role) for side in SIDES}
        return {f"columns.{side}": account.spelled(each) for side, each in sides.items() if each}

    name, cells = labels(columns), [columns[0].cells[row] for row in namings.rows]
    ids = namings.likeliest(cells).ids
    survey = ids.survey(list(enumerate(cells)))
    sides = SIDES[::-1] if survey.down > survey.up or ids.counting < 0 or side_of(columns[0].title) > 0 else SIDES
    readings = [Reading(f"{name} lists each task's {role}", keys(role)) for role in sides]
    if holds_arcs(columns[0], ids) and not (account.options.precedence or account.frame.grid.turned):
        letter = letters(columns[0].index)
        readings.append(Reading(f"each cell of {name} is an arc", {"precedence": f"{letter}:{letter}"}))
    if columns[0].numeric and not (columns[1:] or survey.several):
        readings.append(Reading(f"{name} counts each task's repeats", {"columns.count": account.spelled(columns)}))
    readings.append(Reading(f"{name} has no bearing on the plan", account.ignoring(columns)))
    account.ask(f"{name} names tasks, so it may list predecessors or successors.", readings)


class _Finder:
    def __init__(self, account: Columns, namings: Namings) -> None:
        self.account, self.namings, self.frame = account, namings, account.frame
        self.survey = cache(self._survey)

    def _survey(self, column: Column) -> Survey:
        cells = [column.cells[row] for row in self.namings.rows]
        naming = self.namings.likeliest(cells)
        return replace(naming.ids.survey(list(enumerate(cells))), by_position=naming.by_position)

    def is_suspect(self, column: Column, alone: bool) -> bool:
        """Where the table has its precedence already, a column needs more evidence to stop the run."""
        role, options = column.meaning.role, self.account.options
        spoken_for = column.meaning.unit or column.title in options.workers + options.models
        marks = len(column.filled) > 2 and set(column.filled) <= {"0", "1"} and role != "link"
        if spoken_for or marks or not column.filled or role not in ("", "link", "other"):
            return False
        survey = self.survey(column)
        if not (survey.could_be_links or (role == "link" and alone)) or self.counts_lists(column):
            return False
        if role == "link" or survey.several >= max(survey.unknown, 1):
            return True
        orderly = survey.side != 0 and not survey.thin and len(survey.links) > 2
        if survey.unknown > survey.strange or role == "other":  # prose, or a header that speaks of something else
            return alone and orderly and not (role == "other" and column.numeric)
        if survey.by_position:
            return alone and not survey.unknown and max(survey.up, survey.down) >= max(2, 2 / 3 * len(survey.links))
        if not (survey.unknown or self.namings.own.common):
            return True
        return alone or (orderly and not survey.unknown)

    def is_sure(self, column: Column) -> bool:
        """Lists that lead up the table are predecessors only if it starts with the first task, so that needs a sign.

        The sign is the header. Under foreign headers or none, it is the tasks' numbering, unless the lists could be
        those of a bill of materials, which is numbered from the product down and gives each part one parent.
        """
        survey = self.survey(column)
        if not survey.leads_up or hints_at_predecessors(column.title):
            return survey.leads_up
        if are_english(self.frame.titles) or not (survey.by_position or self.namings.own.counting > 0):
            return False
        likely = bool(self.run_after(column)) or (self.frame.top is None and not survey.thin)
        return bool(survey.several) or (likely and not survey.by_position)

    def counts_lists(self, column: Column) -> bool:
        """Whether it holds how many tasks each list names, as in `4 41 2 2 3`."""
        ids, rows = self.namings.own, self.namings.rows[:200]
        if not column.numeric or (column.title and column.meaning.role != "link") or len(set(column.filled)) < 2:
            return False

        def counts(group: list[Column], row: int) -> bool:
            return roughly(column.cells[row] or "0") == sum(1 for each in group for _ in ids.tokens(each.cells[row]))

        after = [each for each in self.frame.columns if each.index > column.index and not each.title][:50]
        beside = [[each] for each in self.frame.columns if abs(each.index - column.index) == 1]
        return any(all(counts(group, row) for row in rows) for group in (after, *beside))

    def run_after(self, first: Column) -> list[Column]:
        """The free columns, without a header or with a numbered one, into which a column's lists run on."""
        run, stem = [first], [word for word in folded(first.title) if not word.isdecimal()]
        for column in self.account.free:
            alike = not column.title or [word for word in folded(column.title) if not word.isdecimal()] == stem
            if column.index == run[-1].index + 1 and alike and self.survey(column).mostly_known:
                run += [column] * (self.survey(column).side * self.survey(first).side >= 0)
        return run[1:]

    def continuing(self, header: str, columns: list[Column]) -> list[Column]:
        """The columns that go on with these lists, which it claims."""
        run, overlong = self.run_after(columns[-1]), self.frame.overlong()
        if not run or len(overlong) > len(run[0].filled):
            return []  # then those rows are reported with the table's other faults
        if not self._is_one_list([columns[-1], *run]) or (overlong and self._may_be_shifted(columns[0], run[0])):
            question = f"{labels(run)} has no header of its own, and seems to go on with {columns[-1].label}."
            readings = [Reading("they make one list", {f"columns.{header}": self.account.spelled([*columns, *run])})]
            readings += [] if overlong else [Reading(f"{labels(run)} is no precedence", self.account.ignoring(run))]
            self.account.ask(next(iter(overlong.values()), question), readings)
        self.account.take(run, by_contents=True)
        return run

    def _is_one_list(self, columns: list[Column]) -> bool:
        """Filled from the left, with nothing but tasks."""
        pairs = pairwise(columns)
        packed = all(left.cells[row] or not right.cells[row] for left, right in pairs for row in self.namings.rows)
        return packed and not any(each.own or each.unknown for each in map(self.survey, columns[1:]))

    def _may_be_shifted(self, first: Column, more: Column) -> bool:
        """In "3,6,1,2" the time may be 6,1. That would seldom leave fitting lists in several rows."""
        frame = self.frame
        timed = any(each.index == first.index - 1 and each.numeric for each in frame.columns)
        return frame.grid.delimiter == "," and frame.top is not None and timed and more.numeric and len(more.filled) < 2
