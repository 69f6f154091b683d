"""A skill matrix as supervisors keep it: people along one edge, and operations or kinds of machine along the other."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median
from typing import Any, NamedTuple

from alb.core.case import Case, Table
from alb.core.errors import InputError, listing, located, raise_all
from alb.core.places import key_of
from alb.io.held import File
from alb.io.tables.beside import HEADER_ROWS, Beside, grid_beside
from alb.io.tables.frame import Frame, used_rows
from alb.io.tables.grid import MOST_COLUMNS, Grid, quoted
from alb.io.tables.headers import meaning_of
from alb.io.tables.numbers import NumberReader, decimal_mark, looks_numeric, roughly
from alb.io.tables.options import Options
from alb.io.tables.precedence.ids import as_id
from alb.io.tables.words import any_of, folded, is_none, is_ticked, mentions_total
from alb.line.machines import kind_key, kinds_by_key
from alb.line.skills import MOST_EFFICIENCY, Skills, efficiencies_of
from alb.rules.equipment import kinds_in

SKILLS_SHEET = "Skills"
MOST_PEOPLE = 1000

_ABOUT_SKILLS, _PERSON, _NO_PERSON = (
    re.compile(rf"\b{any_of('skills', kind)}\b") for kind in ("title", "person", "other")
)
_NUMBERED = re.compile(r"(?:(?:op|operation|task|no)\W*)?(\w+)\b[\s.:)-]*(.*)", re.IGNORECASE)
_HIGHEST_SHARE, _HIGHEST_LEVEL = 2, 10


class _Matrix(NamedTuple):
    """In a grid that has been turned, if need be, so that each person has a row."""

    grid: Grid
    top: int
    work: dict[int, str]  # by column, the task or the kind of machine
    people: dict[int, str]  # by row
    left_out: list[str]


def with_skills(case: Case, named: Any, beside: File | None, options: Options) -> Case:
    """The setting `skills` names a sheet, a file or a table from Python, and becomes a mapping of mappings."""
    kind = Beside("skills", SKILLS_SHEET, lambda grid: max(_matrices(grid, case.table), default=None, key=_rank))
    place, grid = grid_beside(kind, named, beside, options)
    with located(place):
        matrix = _only_matrix(grid, case.table)
        skills, scale = _read(matrix, options)
        unused = f" Not used: {listing(matrix.left_out)}." * bool(matrix.left_out)
        try:
            efficiencies_of(case.table, skills, [])
        except InputError as error:
            raise InputError(f"{error}.{unused}") from None
    count, by = len(matrix.work), "tasks" if set(matrix.work.values()) <= set(case.table.tasks) else "kinds of work"
    note = f"  Skills of {len(skills)} people in {count} {by} from {place}{scale}: {listing(skills)}.{unused}"
    return replace(case, settings={**case.settings, "skills": skills}, notes=(*case.notes, note))


def is_plainly_skills(grid: Grid) -> bool:
    """Even before the tasks are known: it says so and has efficiencies or levels, or it is full of percentages."""
    rows = [grid.rows[row][:100] for row in used_rows(grid)[: 3 * HEADER_ROWS]]
    if any(meaning_of(cell[:100]).role in ("predecessors", "successors") for row in rows for cell in row):
        return False
    cells = [cell for row in rows for cell in row if roughly(cell)]
    if len(cells) < 4:
        return False
    titles = [grid.sheet, *(next(filter(None, row)) for row in rows[:5] if sum(map(bool, row)) == 1)]
    if any(_ABOUT_SKILLS.search(" ".join(folded(title[:200]))) for title in titles):
        usual = median(roughly(cell) or 0 for cell in cells)
        return 0.3 <= usual <= 4 or 40 <= usual <= 150
    in_rows = sum(sum("%" in cell for cell in row) > 1 for row in rows)
    return in_rows > 1 and 2 * sum("%" in cell for cell in cells) > len(cells)


def fits_as_skills(grid: Grid, table: Table) -> bool:
    """Whether it reads as the efficiencies for all of these tasks."""
    try:
        skills = _read(_only_matrix(grid, table), Options({}))[0]
        rates = [rate for own in efficiencies_of(table, skills, list(skills)) for rate in own if rate]
    except InputError:
        return False
    return len(skills) > 1 and len(set(rates)) > 1 and 0.5 <= median(rates) <= 1.3


class _Edge:
    """What a label stands for."""

    def __init__(self, table: Table) -> None:
        kinds = kinds_in(table) if "equipment" in table.texts else []
        self.tasks, self.kinds = table.tasks, kinds_by_key(kinds)
        self._ids, self._index = {key_of(task): task for task in table.tasks}, table.index
        names = [tuple(folded(name)) for name in table.names]
        counts, self._name_of = Counter(names), dict(zip(table.tasks, names, strict=False))
        self._named = {name: task for task, name in self._name_of.items() if name and counts[name] == 1}

    def task(self, label: str) -> str | None:
        """By its id, its name or both, as in "Op 20 Set collar"."""
        if label in self._index or len(label) > 200:
            return label if label in self._index else None
        if found := self._ids.get(key_of(as_id(label))) or self._named.get(tuple(folded(label))):
            return found
        task = self._ids.get(key_of(match[1])) if (match := _NUMBERED.fullmatch(label)) else None
        return task if task and match and (not match[2] or tuple(folded(match[2])) == self._name_of.get(task)) else None

    def work_in(self, row: Sequence[str]) -> tuple[dict[int, str], Fraction]:
        """The columns of a header that are work of this line, and the share of the line that they cover."""
        cells = [(column, cell) for column, cell in enumerate(row) if cell and "%" not in cell]
        tasks = {column: task for column, cell in cells if (task := self.task(cell))}
        kinds = {column: self.kinds[key] for column, cell in cells if (key := kind_key(cell)) in self.kinds}
        by_task = Fraction(len(set(tasks.values())), len(self.tasks))
        by_kind = Fraction(len(set(kinds.values())), len(self.kinds) or 1)
        return (tasks, by_task + Fraction(1, 100)) if by_task == 1 else (tasks | kinds, max(by_task, by_kind))


_Found = tuple[tuple[Any, ...], _Matrix]


def _rank(found: _Found) -> tuple[Any, ...]:
    return found[0]


def _matrices(grid: Grid, table: Table) -> Iterator[_Found]:
    """The best in each direction. Numbers in the cells, or beside the names, can pass for the tasks' ids."""
    edge = _Edge(table)
    for own in (grid, grid.transposed()) if len(grid.rows) <= MOST_COLUMNS else (grid,):
        used = used_rows(own)
        headers = [(top, *edge.work_in(own.rows[top])) for top in used[:HEADER_ROWS]]
        top, work, share = max(headers, key=lambda each: each[2], default=(0, {}, 0))
        if work and (matrix := _below(own, top, work, [row for row in used if row > top])):
            strange = sum(bool(edge.work_in([name])[0]) for name in matrix.people.values()) / len(matrix.people)
            corner = folded(next(filter(None, own.rows[top])))[:1]
            yield (strange < 0.5, share, any(map(_PERSON.fullmatch, corner)) != own.turned), matrix


def _only_matrix(grid: Grid, table: Table) -> _Matrix:
    found = sorted(_matrices(grid, table), key=_rank, reverse=True)
    if not found:
        kinds = "" if "equipment" in table.texts else ". For kinds of machine, the tasks need a column equipment"
        raise InputError(
            f"a skill matrix needs people along one edge, and along the other the tasks ({listing(table.tasks, 3)}) "
            f"or the kinds of their equipment{kinds}"
        )
    if found[1:] and found[0][0][:2] == found[1][0][:2] and not _PERSON.search(_words(grid.rows[found[0][1].top])):
        raise InputError("both of its edges could be the tasks; head the people with the word Name")
    return found[0][1]


def _words(cells: Sequence[str]) -> str:
    return " ".join(folded(" ".join(cells)[:200]))


def _cells(grid: Grid, row: int, columns: Sequence[int]) -> list[str]:
    return ["".join(grid.rows[row][column : column + 1]) for column in columns]


def _below(grid: Grid, top: int, work: dict[int, str], rows: list[int]) -> _Matrix | None:
    """The people are the column of words that differ most from row to row."""
    if len(rows) > 2 * MOST_PEOPLE:
        raise InputError(f"it has more rows than the limit of {MOST_PEOPLE:,} people")
    cells = {row: [cell for cell in _cells(grid, row, list(work)) if cell] for row in rows}
    filled = [row for row in rows if any(looks_numeric(cell) or is_ticked(cell) for cell in cells[row])]
    frame = Frame.cut(grid, top, filled)
    others = [each for each in frame.columns if each.index not in work and each.filled]
    if not others:
        return None
    names = max(
        others,
        key=lambda each: (
            not each.numeric and 2 * len(set(each.filled)) > len(filled),
            len(set(each.filled)) >= len(each.filled) - 1
            and (each.meaning.role == "name" or "name" in folded(each.title)),
            each.index < min(work),
            len(set(each.filled)),
            not any(sign.isdecimal() for sign in "".join(each.filled)),
            bool(_PERSON.search(_words([each.title]))),
        ),
    )
    labels = {row: as_id(_cells(grid, row, [names.index])[0]) for row in rows}
    # Someone who is trained for nothing has a row too. A remark stands apart, or does not look like the names.
    blank = [row for row in rows if all(map(is_none, cells[row]))]
    forms = {_form(labels[row]) for row in filled}
    end = next((row for row in rows if row > filled[-1] and row - 1 not in rows), len(grid.rows))
    inside = [row for row in blank if row < end and labels[row] and _form(labels[row]) in forms]
    worded = [row for row in rows if row > filled[0] and row not in blank and labels[row] and len(cells[row]) > 1]
    people = {row: labels[row] for row in sorted({*filled, *inside, *worded}) if _is_person(labels[row], cells[row])}
    people = {row: name for row, name in people.items() if not _sums_up(name, row, grid, list(work), list(people))}
    numbers = (each.title for each in others if each is not names and each.numeric and each.title)
    left_out = [*numbers, *(labels[row] for row in rows if labels[row] and row not in people)]
    return _Matrix(grid, top, work, people, [quoted(each) for each in left_out]) if people else None


def _form(name: str) -> tuple[int, bool]:
    return len(name.split()), any(sign.isdecimal() or sign in ":=" for sign in name)


def _is_person(label: str, cells: list[str]) -> bool:
    """The other rows are totals, or what the task table has too. SAM is a time, but Sam is not."""
    role = meaning_of(label).role if label not in ("Sam", "sam", "Min", "Sec") else ""
    if role == "time":
        return any("%" in cell for cell in cells) and not mentions_total(label)
    is_other = role in ("predecessors", "successors", "station", "name") or _NO_PERSON.search(_words([label]))
    return not (is_other or mentions_total(label))


def _sums_up(name: str, row: int, grid: Grid, columns: list[int], rows: list[int]) -> bool:
    """Max and Min are names too."""
    if (extreme := {"max": max, "min": min}.get(name.lower())) is None or len(rows) < 4:
        return False
    by_column = zip(*(map(roughly, _cells(grid, each, columns)) for each in rows if each != row), strict=True)
    extremes = (extreme(filter(None, own), default=0) for own in by_column)
    return all(own == (roughly(cell) or 0) for own, cell in zip(extremes, _cells(grid, row, columns), strict=True))


def _read(matrix: _Matrix, options: Options) -> tuple[Skills, str]:
    """Also the words for the scale."""
    grid, top, work, people, _ = matrix
    faults = [*grid.struck_faults(), *Frame.cut(grid, top, list(people)).overlong().values()]
    faults += [f"{grid.row_name(row)} has efficiencies, but no name" for row, name in people.items() if not name]
    for labels in ([name.casefold() for name in people.values()], list(work.values())):
        faults += [f"it has {label} more than once" for label, count in Counter(labels).items() if count > 1 and label]
    faults += [f"it has more than the limit of {MOST_PEOPLE:,} people"] * (len(people) > MOST_PEOPLE)
    raise_all(faults)
    cells = {
        (row, column): cell
        for row in people
        for column, cell in zip(work, _cells(grid, row, list(work)), strict=True)
        if not is_none(cell)
    }
    if len(marks := {cell.lower() for cell in cells.values()}) == 1 and is_ticked(marks.pop()):
        values, scale = dict.fromkeys(cells, Fraction(1)), ", with each mark as 100%"
    else:
        values, scale = _efficiencies(grid, cells, options)
    skills = {
        name: {label: values.get((row, column), Fraction()) for column, label in work.items()}
        for row, name in people.items()
    }
    return skills, scale


def _efficiencies(
    grid: Grid, cells: dict[tuple[int, int], str], options: Options
) -> tuple[dict[tuple[int, int], Fraction], str]:
    numbers, values, faults = NumberReader(options.mark or decimal_mark(cells.values(), grid.delimiter)), {}, []
    for place, cell in cells.items():
        try:
            value, unit = numbers.read(cell)
            if value is None or unit not in ("", "%"):
                raise ValueError(f"{quoted(cell)} is not a number")
            values[place] = value
        except ValueError as error:
            faults.append(f"{grid.where(*place)}: {error}. An efficiency is such as 85%, and a blank is untrained")
    raise_all(faults)
    bare = {place: value for place, value in values.items() if value and "%" not in cells[place]}
    highest = max(bare.values(), default=0)
    if _HIGHEST_SHARE < highest <= _HIGHEST_LEVEL and all(value.denominator == 1 for value in bare.values()):
        raise InputError(f"its numbers up to {highest} seem to be levels of skill; it needs efficiencies, such as 85%")
    if in_percent := highest > _HIGHEST_LEVEL:
        values |= {place: value / 100 for place, value in bare.items()}
    for place, value in values.items():
        if in_percent and place in bare and bare[place] <= _HIGHEST_SHARE:
            faults.append(f"{grid.where(*place)}: {quoted(cells[place])} may be a share, but others are percentages")
        elif value > MOST_EFFICIENCY:
            faults.append(f"{grid.where(*place)}: {quoted(cells[place])} is over {100 * MOST_EFFICIENCY}%")
    raise_all(faults)
    return values, ", read as percentages" * in_percent
