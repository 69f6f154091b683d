"""The tasks among a table's rows."""

from dataclasses import dataclass, field
from itertools import combinations

from alb.core.errors import InputError, listing
from alb.io.benchmarks import MOST_TASKS
from alb.io.doubts import DoubtError, Reading
from alb.io.tables.declared import LINE_ORDER
from alb.io.tables.files.source import PLAN_SHEET
from alb.io.tables.grid import Broken
from alb.io.tables.header_row import filled
from alb.io.tables.layout import Layout
from alb.io.tables.numbers import looks_numeric
from alb.io.tables.precedence.ids import look
from alb.io.tables.precedence.survey import Link
from alb.io.tables.remarks import Remarks
from alb.io.tables.row_kinds import SUBTOTAL, Kind, Rows
from alb.io.tables.sums import is_close
from alb.io.tables.words import figure_share, is_total, names_work

SPARE_ROWS = 1000
"""Room for totals and notes, in the early counts that refuse a huge table before any work on its cells."""


@dataclass
class Body:
    tasks: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # each task's first row in the frame
    owners: list[Link] = field(default_factory=list)  # each row whose lists count, with its task's place
    placed: dict[int, str] = field(default_factory=dict)  # a plan's rows, with their tasks; none if a station is empty


def check_count(tasks: int, room: int = 0) -> None:
    if tasks > MOST_TASKS + room:
        raise InputError(f"it has more than the limit of {MOST_TASKS:,} tasks")


def body_of(layout: Layout, mentioned: set[str], remarks: Remarks) -> Body:
    """`mentioned` has the ids that arcs outside the table use."""
    frame, options = layout.frame, layout.account.options
    check_count(len(set(layout.labels) if layout.task else layout.labels), SPARE_ROWS)
    rows = Rows(layout, _kept(layout), mentioned if layout.task else set())
    if _starts_with_count(layout, mentioned):
        rows.kinds[0] = Kind.OTHER
    for row, fault in frame.overlong(layout.list_columns).items():
        remarks.faults += [fault] if rows.kinds[row] is not Kind.OTHER else []
    doubts = {row: why for row, why in _concealed(layout).items() if rows.kinds[row] is not Kind.OTHER}
    if doubts := doubts or {row: rows.reasons[row] for row in rows.rows_of(Kind.DOUBTFUL)}:
        remarks.raise_faults()
        _ask(layout, rows, doubts)
    body = _assembled(layout, rows, remarks)
    check_count(len(body.tasks))
    if skipped := [row for row in rows.rows_of(Kind.OTHER) if row not in body.placed]:
        described = (f"{frame.line(row)} ({rows.described(row)})" for row in skipped)
        remarks.note(f"Rows that hold no task are skipped: {listing(described, 8)}.")
    if more := rows.rows_of(Kind.MORE):
        remarks.note(f"Rows that go on with the list of the task above: {listing(map(frame.line, more), 8)}.")
    if untimed := [row for row in body.rows if rows.times[row] is None and not rows.is_tied(row)]:
        names = frame.rows_spelled(untimed[:50], layout.labels)
        condition = f"{listing(map(rows.described, untimed), 4)} {'are no tasks' if untimed[1:] else 'is no task'}"
        remarks.ways_out.append(Reading(condition, options.ignoring(*names)))
    _compare_total(layout, rows, remarks)
    _refuse_tasks_above(layout, body)
    if not body.tasks:
        remarks.raise_faults()
        raise InputError("there are no tasks below the header")
    return body


def _concealed(layout: Layout) -> dict[int, str]:
    """A hidden row may be dropped work, or only filtered out. In a plan of ours, it is the filter."""
    frame, grid, used = layout.frame, layout.frame.grid, {column.index for _, column in layout.used}
    struck = (row for row, column in grid.struck if column in used or frame.shifts)
    hidden = () if frame.is_plan and grid.sheet == PLAN_SHEET else grid.hidden_rows
    why = dict.fromkeys(hidden, "is in a hidden row") | dict.fromkeys(struck, "is struck through")
    kept = {row for name in layout.account.options.keep for row in frame.rows_called(name)}
    return {row: why[line] for row, line in enumerate(frame.rows) if line in why and row not in kept}


def _starts_with_count(layout: Layout, mentioned: set[str]) -> bool:
    """In a bare list of times, a first line that could count the rest does so if the arcs end where it says."""
    frame, count = layout.frame, len(layout.frame.rows) - 1
    headless = frame.top is None and layout.account.options.header is None
    if not headless or [each.cells[0] for each in frame.columns] != [str(count)]:
        return False
    last = count - ("0" in mentioned)
    if mentioned.isdisjoint((str(last), str(last + 1))):
        ways = {"the number of tasks": str(frame.line(0)), "the first task's time": "none"}
        readings = [Reading(f"{count} is {what}", {"header": header}) for what, header in ways.items()]
        raise DoubtError(f"{frame.row_name(0)} may count the times that follow, or be one of them.", readings)
    return str(last + 1) not in mentioned


def _compare_total(layout: Layout, rows: Rows, remarks: Remarks) -> None:
    totals = [row for row in rows.rows_of(Kind.OTHER) if rows.times[row] and is_total(layout.labels[row])]
    totals = [row for row in totals if "sub" not in layout.labels[row].lower()]
    own = sum(rows.times[row] or 0 for row in rows.rows_of(Kind.TASK))
    if len(totals) == len(layout.times.columns) == 1 and not is_close(stated := rows.times[totals[0]] or 0, own):
        remarks.note(f"The total in {layout.frame.row_name(totals[0])} is {stated:g}, but the cells add up to {own:g}.")


def _refuse_tasks_above(layout: Layout, body: Body) -> None:
    """A summary below the tasks may have better known headers than they do."""
    frame, options = layout.frame, layout.account.options
    if not frame.top or options.header is not None or options.rows or layout.list_columns:
        return
    known = {*body.tasks, *map(str, range(len(body.tasks) + 1))}
    rows = {frame.grid.row_number(number): filled(row) for number, row in enumerate(frame.grid.rows[: frame.top])}
    timed = (line for line, cells in rows.items() if any(looks_numeric(cell) for cell in set(cells[1:]) - known))
    above = [line for line in timed if figure_share(rows[line][0]) < 0.5]
    if len(above) >= max(4, len(body.tasks)):
        header = frame.grid.row_number(frame.top)
        readings = [Reading("those rows are the tasks", {"rows": f"{above[0]}:{above[-1]}"})]
        readings.append(Reading("the tasks are below it", {"header": str(header)}))
        raise DoubtError(f"row {header} looks like the header, but {len(above)} rows above it hold numbers.", readings)


def _kept(layout: Layout) -> set[int]:
    """The rows that are said to be tasks: by keep=, by the end of a range of rows=, or by their place in a plan."""
    frame, options = layout.frame, layout.account.options
    ends = {span[-1] for span in options.rows}
    stations = frame.columns[0].cells if frame.is_plan else [""] * len(frame.rows)
    placed = (row for row in range(len(frame.rows)) if _is_station(layout, stations[row]) or frame.line(row) in ends)
    kept = {row for row in placed if layout.labels[row] and not is_total(layout.labels[row])}
    for name in options.keep:
        if not (rows := frame.rows_called(name)):
            raise InputError(f"keep={name}: there is no such row")
        kept.update(rows)
    return kept


def _is_station(layout: Layout, cell: str) -> bool:
    """Any other text in a row without a task may be a heading, unless this is a plan with labels that alb wrote."""
    return cell.isdecimal() or (bool(cell) and LINE_ORDER in layout.plan and not is_total(cell))


def _ask(layout: Layout, rows: Rows, doubts: dict[int, str]) -> None:
    frame, options, reason = layout.frame, layout.account.options, next(iter(doubts.values()))
    doubtful = [row for row in doubts if doubts[row] == reason]

    def reading(kept: list[int], dropped: list[int]) -> Reading:
        parts, keys = [], dict[str, str]()
        for group, verdict, key in ((kept, "", options.keeping), (dropped, "no ", options.ignoring)):
            if group:
                what = "part of the task above" if not (verdict or rows.timed[group[0]]) else f"{verdict or 'a '}task"
                parts.append(f"{'each of ' * (len(group) > 1)}{listing(map(rows.described, group), 4)} is {what}")
                keys |= key(*frame.rows_spelled(group, layout.labels))
        return Reading(", and ".join(parts), keys)

    choices = [[], doubtful]  # of the rows that are tasks
    if not all(layout.labels[row] or not rows.timed[row] for row in doubtful):
        choices = [[]]
    elif any(row in rows.listed for row in doubtful) and reason in rows.reasons.values():
        choices = [doubtful]
    elif len(doubtful) < 4:
        choices = [list(each) for count in range(len(doubtful) + 1) for each in combinations(doubtful, count)]
    if reason == SUBTOTAL and all(names_work(layout.labels[row]) for row in doubtful):
        choices.reverse()
    lines = [f"{frame.where(layout.label_column, row)}: {rows.described(row)} {reason}." for row in doubtful[:8]]
    ways = [reading(kept, sorted({*doubtful} - {*kept})) for kept in choices]
    raise DoubtError("\n".join(lines), ways)


def _assembled(layout: Layout, rows: Rows, remarks: Remarks) -> Body:
    body, places, again, twice = Body(), dict[str, int](), [], []
    station = layout.plan.get("station")
    for row, kind in enumerate(rows.kinds):
        if kind is Kind.MORE and body.owners:
            body.owners.append((row, body.owners[-1][1]))
        elif kind is Kind.OTHER and station and _is_station(layout, station.cells[row]):
            body.placed |= {} if layout.labels[row] or rows.timed[row] else {row: ""}
        elif kind is Kind.TASK:
            task = layout.labels[row] if layout.task else str(len(places) + 1)
            if isinstance(cell := layout.label_column.cells[row], Broken) and layout.task:
                remarks.fault(layout.frame.where(layout.task, row), cell.complaint)
            if (place := places.setdefault(task, len(places))) == len(body.tasks):
                body.tasks.append(task)
                body.rows.append(row)
                body.owners.append((row, place))
                body.placed[row] = task
                continue
            again.append(task)
            if _is_placed_again(layout, row, body.rows[place], remarks):
                body.placed[row] = task
            elif _lists_more(layout, row, body.rows[place]):
                body.owners.append((row, place))
            else:
                twice.append(row)
                cause = f"task {task} is listed already, in {layout.frame.row_name(body.rows[place])}"
                remarks.fault(layout.frame.where(layout.label_column, row), cause)
    if again:
        remarks.note(f"Tasks with several rows count once: {listing(dict.fromkeys(again), 8)}.")
    remarks.ways_out += _ways_past_repeats(layout, body, twice) if twice else []
    return body


def _is_placed_again(layout: Layout, row: int, first: int, remarks: Remarks) -> bool:
    """A plan may list a task again, at another station or for another unit, with the same data."""
    if all(column.cells[row] in (column.cells[first], "") for column in layout.plan.values()):
        return False
    if not (look(layout.labels[row]) or layout.frame.is_plan or "task" in layout.account.chosen):
        return False  # two stations may each have work of their own that is called "Tighten"
    data = (column for header, column in layout.used if header not in layout.plan and header != "task")
    if differing := next((column for column in data if column.cells[row] != column.cells[first]), None):
        cause = f"task {layout.labels[row]} is also in {layout.frame.row_name(first)}, with another value"
        remarks.fault(layout.frame.where(differing, row), f"{cause}; make them agree")
    return True


def _lists_more(layout: Layout, row: int, first: int) -> bool:
    """A database gives a task a row for each of its predecessors."""
    lists = layout.list_columns
    others = (column for _, column in layout.used if column not in lists and column is not layout.task)
    more = any(column.cells[first] and column.cells[row] not in ("", column.cells[first]) for column in lists)
    return more and all(column.cells[row] in ("", column.cells[first]) for column in others)


def _ways_past_repeats(layout: Layout, body: Body, twice: list[int]) -> list[Reading]:
    frame, ways = layout.frame, []
    if len(twice) > 1 and not frame.shifts:
        start = next((row for row in range(twice[0], max(twice[0] - 3, 0), -1) if frame.after_gap(row)), twice[0])
        end = max(row for row in body.rows if row < start)
        keys = {"rows": f"{frame.line(0)}:{frame.line(end)}"}
        ways.append(Reading(f"the tasks end in {frame.row_name(end)}", keys))
    if not layout.list_columns:
        ways.append(Reading("each row is a task of its own", {"columns.task": "none"}))
    if layout.plan and "task" not in layout.account.chosen:
        keys = {"columns.task": frame.spelled(layout.label_column)}
        ways.append(Reading("a task that is listed at several stations counts once", keys))
    return ways
