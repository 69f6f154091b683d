"""The field's benchmark formats, recognised by content: .IN2, .alb, ALBHW, ALWABP, robots and cobots."""

import csv
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from alb.core.case import Case, Column, Setup, Table
from alb.core.errors import InputError, listing, located
from alb.core.exact import exact
from alb.io.decoding import decode
from alb.io.doubts import DoubtError, Reading
from alb.io.held import MOST_BYTES, File
from alb.line.cobots import HEADERS

MOST_TASKS = 20_000

Lines = list[tuple[int, str]]
"""The lines that hold something, each with its number in the file."""

_TAGS = (
    "number of tasks",
    "cycle time",
    "number of stations",
    "order strength",
    "z_alpha",
    "task times",
    "precedence relations",
    "type workers",
    "task types",
    "worker costs",
    "setup times forward",
    "setup times backward",
    "task directions",
    "type of the robots",
    "limit of the robots",
)
_COBOTS = re.compile(r"\W*file name\W+number of stations\W+number of robots\W+number of tasks", re.IGNORECASE)
_SETUP = re.compile(r"([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*:\s*(\S+)")
_ZERO = Fraction()
_ROW_OF_TIMES = re.compile(r"([0-9.]+|inf)(\s+([0-9.]+|inf))*", re.IGNORECASE)
_TIME_ALONE = re.compile(r"[0-9]+([.,][0-9]+)?")


def read_benchmark(path: File, table_keys: Collection[str] = ()) -> Case | None:
    """None if the file is in none of these formats. `table_keys` are the keys for reading a table that were given."""
    start: Lines = []
    with path.open("rb") as file, suppress(InputError):  # a workbook is no text
        start = _lines(file.read(4096))
    tagged = bool(start) and start[0][1].lower().strip("<>") in _TAGS and start[0][1].startswith("<")
    counted = len(start) > 1 and start[0][1].isdecimal() and _ROW_OF_TIMES.fullmatch(start[1][1])
    has_cobots = bool(start) and _COBOTS.match(start[0][1])
    named = has_cobots or path.suffix.lower() in (".alb", ".albhw", ".in2")
    if not (tagged or counted or named) or (not tagged and {"header", "rows"} & set(table_keys)):
        return None
    with located(path):
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"larger than the limit of {MOST_BYTES // 10**6} MB")
        lines = _lines(path.read_bytes())
        if not (tagged or named) and _is_table(lines, "precedence" in table_keys, path.suffix.lower() == ".csv"):
            return None
        table, settings, form = (_tagged if tagged else _with_cobots if has_cobots else _counted)(lines)
    return Case(path.name, table, settings, (f"Read {path.name} in the {form} format: {len(table.tasks)} tasks.",))


def _is_table(lines: Lines, arcs_elsewhere: bool, csv: bool) -> bool:
    """Two kinds of table start as a counted file does: a time on each line, and numbered tasks under their count."""
    first = lines[0][1]
    if not all(_TIME_ALONE.fullmatch(text) for _, text in lines) or _ends_in_arcs(lines):
        rows = [text.split() for _, text in lines[1:6]]
        numbered = all(len(row) > 1 and row[0] == str(place) for place, row in enumerate(rows, 1))
        return len(rows) > 3 and numbered and (len(rows[0]) == 2 or len(set(map(len, rows))) > 1)
    counts_the_rest = first == str(len(lines) - 1)
    if not (counts_the_rest or arcs_elsewhere or csv):
        raise DoubtError(
            f"it has one number on each line and no arcs. As an IN2 file it is damaged, because it starts with a "
            f"count of {first} tasks and holds {len(lines) - 1} times.",
            [Reading(f"{first} is the first task's time", {"header": "none"})],
        )
    return arcs_elsewhere or not counts_the_rest


def _ends_in_arcs(lines: Lines) -> bool:
    """The arc 1,2 looks like a time with a decimal comma, but such times do not all come last."""
    commas = ["," in text for _, text in lines]
    return commas[-1] and commas == sorted(commas)


def _lines(data: bytes) -> Lines:
    text = decode(data)[0].partition("\x1a")[0]
    return [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]


def _counted(lines: Lines) -> tuple[Table, dict[str, Any], str]:
    """A task count, a row of times for each task, and arcs. Several times in a row mean ALWABP."""
    count = _task_count(lines[:1])
    rows = [_numbers(line) for line in lines[1 : count + 1]]
    if len(rows) < count:
        raise InputError(f"the file ends after {len(rows)} of its {count} task times")
    columns = _columns(rows, lines[1 : count + 1], len(rows[0]))
    arcs = lines[count + 1 :]
    end = next((place for place, (_, text) in enumerate(arcs) if re.match(r"-1[,;\s]+-1", text)), len(arcs))
    if len(columns) == 1:
        return _table(count, arcs[:end], {"time": columns[0]}), {}, "IN2"
    workers = [f"w{number + 1}" for number in range(len(columns))]
    table = _table(count, arcs[:end], dict(zip(workers, columns, strict=True)))
    return table, {"problem": "workers", "workers": workers, "objectives": ["cycle_time"]}, "ALWABP"


def _with_cobots(lines: Lines) -> tuple[Table, dict[str, Any], str]:
    """A header and the line's sizes, then a header and each task's three times and its predecessors."""
    delimiter = min(",;\t", key=lambda mark: (lines[0][1] + mark).index(mark))
    cells = ((number, next(csv.reader([text], delimiter=delimiter))) for number, text in lines)
    rows = [(number, [*map(str.strip, row), *[""] * 5]) for number, row in cells if any(row)]
    titles = ("task", "human", "robot", "collaboration", "predecessors")
    if len(rows) < 4 or not all(map(str.startswith, map(str.lower, rows[2][1]), titles)):
        raise InputError(f"its third row must head the columns of the {listing(titles)}, and the tasks must follow")
    stations, cobots = (_single([(rows[1][0], rows[1][1][at])], what) for at, what in ((1, "stations"), (2, "cobots")))
    if (count := _task_count([(rows[1][0], rows[1][1][3])])) != len(tasks := rows[3:]):
        raise InputError(f"it has {len(tasks)} rows for {count} tasks")
    times = [(number, " ".join("inf" if cell == "-1" else cell for cell in row[:4])) for number, row in tasks]
    arcs = [
        (number, f"{each},{row[0]}") for number, row in tasks for each in re.findall(r"[^,;\s]+", " ".join(row[4:]))
    ]
    columns = dict(zip(("time", *HEADERS), _numbered_columns(times, 3), strict=True))
    return _table(count, arcs, columns), {"stations": stations, "cobots": cobots}, "cobots"


def _tagged(lines: Lines) -> tuple[Table, dict[str, Any], str]:
    sections = _sections(lines)
    table, settings, form = _timed(sections)
    forward, backward = (sections.get(f"setup times {way}") for way in ("forward", "backward"))
    if forward is not None or backward is not None:
        table = replace(table, setups=_setups(table, forward or [], backward or []))
    if "task directions" in sections:
        table = replace(table, texts={"side": _sides(table, sections["task directions"])})
        settings["layout"] = "two_sided"
    return table, settings, form


def _setups(table: Table, *sections: Lines) -> tuple[Setup, ...]:
    """From the forward and the backward section. A pair that one of them lacks has no such setup."""
    times: dict[tuple[str, str], list[Fraction | None]] = {}
    known: dict[str, Fraction] = {}
    for way, lines in enumerate(sections):
        for number, text in lines:
            if not (match := _SETUP.fullmatch(text)) or not {match[1], match[2]} <= table.index.keys():
                raise InputError(f"line {number}: '{text}' is not a setup between two of the tasks, such as 1,2:5")
            if (pair := times.setdefault((match[1], match[2]), [None, None]))[way] is not None:
                raise InputError(f"line {number}: the setup from task {match[1]} to task {match[2]} comes twice")
            if match[3] not in known:
                known[match[3]] = _single([(number, match[3])], "setup time")
            pair[way] = known[match[3]]
    return table.setups_of(Setup(*pair, forth or _ZERO, back or _ZERO) for pair, (forth, back) in times.items())


def _sides(table: Table, lines: Lines) -> tuple[str, ...]:
    sides: dict[str, str] = {}
    for number, text in lines:
        task, *side = text.upper().split()
        if task not in table.index or task in sides or side not in (["L"], ["R"], ["E"]):
            raise InputError(f"line {number}: expected a further task and its side L, R or E, found '{text}'")
        sides[task] = side[0]
    if len(sides) < len(table.tasks):
        raise InputError(f"<task directions> has {len(sides)} rows for {len(table.tasks)} tasks")
    return tuple(sides[task] for task in table.tasks)


def _timed(sections: dict[str, Lines]) -> tuple[Table, dict[str, Any], str]:
    count = _task_count(sections.get("number of tasks", []))
    rows = sections.get("task times", [])
    if len(rows) != count:
        raise InputError(f"<task times> has {len(rows)} rows for {count} tasks")
    settings: dict[str, Any] = {}
    for tag, key in (("cycle time", "cycle_time"), ("number of stations", "stations"), ("z_alpha", "z")):
        if tag in sections:
            settings[key] = _single(sections[tag], tag)
    arcs = sections.get("precedence relations", [])
    if "z_alpha" in sections:
        means, variances = _numbered_columns(rows, 2)
        if None in variances or "worker costs" in sections:
            raise InputError("with <z_alpha>, each task needs a mean and a finite variance, and all workers are alike")
        spreads = {"variance": tuple(each or Fraction() for each in variances)}
        return replace(_table(count, arcs, {"time": means}), amounts=spreads), settings, ".alb"
    if "type of the robots" in sections:
        limits = _robots(sections)
        table = _table(count, arcs, dict(zip(limits, _numbered_columns(rows, len(limits)), strict=True)))
        return table, settings | {"problem": "line", "available": limits}, "robots"
    if "limit of the robots" in sections:
        raise InputError("<limit of the robots> needs <type of the robots>, the number of types")
    if "worker costs" not in sections:
        return _table(count, arcs, {"time": _numbered_columns(rows, 1)[0]}), settings, ".alb"
    costs = [_single([line], "worker costs") for line in sections["worker costs"]]
    workers = [f"type{number + 1}" for number in range(len(costs))]
    columns = _columns([_numbers(line) for line in rows], rows, len(costs))
    settings["worker_cost"] = dict(zip(workers, costs, strict=True))
    return _table(count, arcs, dict(zip(workers, columns, strict=True))), settings, "ALBHW"


def _robots(sections: dict[str, Lines]) -> dict[str, Fraction | None]:
    """Each type, with its limit if it has one."""
    types, lines = (
        _single(sections["type of the robots"], "type of the robots"),
        sections.get("limit of the robots", []),
    )
    if types.denominator != 1 or not 1 <= types <= MOST_TASKS:
        raise InputError(f"<type of the robots> must be a whole number from 1 to {MOST_TASKS}")
    limits: dict[str, Fraction | None] = {}
    for (number, text), row in zip(lines, map(_numbers, lines), strict=True):
        if len(row) != 2 or row[0] not in range(1, int(types) + 1) or f"robot{row[0]}" in limits:
            raise InputError(f"line {number}: expected a further type and its limit, found '{text}'")
        limits[f"robot{row[0]}"] = row[1]
    return {f"robot{each}": limits.get(f"robot{each}") for each in range(1, int(types) + 1)}


def _sections(lines: Lines) -> dict[str, Lines]:
    sections: dict[str, Lines] = {}
    current: Lines = []
    for number, text in lines:
        if not text.startswith("<"):
            current.append((number, text))
            continue
        tag = text.lower().strip("<>")
        if tag == "end":
            return sections
        if tag not in _TAGS:
            raise InputError(f"line {number}: the section {text} is not supported, and ignoring it could mislead")
        # ALBHW files keep the classic times and then repeat the tag for their matrix.
        if tag in sections and not (tag == "task times" and "type workers" in sections):
            raise InputError(f"line {number}: {text} comes twice")
        current = sections[tag] = []
    raise InputError("<end> is missing, so the file may be cut short")


def _numbers(line: tuple[int, str]) -> list[Fraction | None]:
    number, text = line
    try:
        values = [None if word.lower() == "inf" else exact(word) for word in text.split()]
    except ValueError as error:
        raise InputError(f"line {number}: {error}") from None
    if any(value is not None and value < 0 for value in values):
        raise InputError(f"line {number}: '{text}' holds a negative number")
    return values


def _single(lines: Lines, what: str) -> Fraction:
    values = [value for line in lines for value in _numbers(line)]
    if len(values) != 1 or values[0] is None:
        raise InputError(f"{f'line {lines[0][0]}: ' if lines else ''}expected one number for the {what}")
    return values[0]


def _task_count(lines: Lines) -> int:
    count = _single(lines, "number of tasks")
    if count.denominator != 1 or not 1 <= count <= MOST_TASKS:
        raise InputError(f"line {lines[0][0]}: the number of tasks must be a whole number from 1 to {MOST_TASKS}")
    return int(count)


def _columns(rows: list[list[Fraction | None]], lines: Lines, width: int) -> list[Column]:
    for row, (number, text) in zip(rows, lines, strict=True):
        if len(row) != width:
            raise InputError(f"line {number}: expected {width} numbers, found '{text}'")
    return list(zip(*rows, strict=True))


def _numbered_columns(lines: Lines, width: int) -> list[Column]:
    """Each line has a task's number and so many values."""
    tasks, *columns = _columns([_numbers(line) for line in lines], lines, width + 1)
    row_of = {task: row for row, task in enumerate(tasks)}
    if set(row_of) != set(range(1, len(lines) + 1)):
        raise InputError(f"the times must number their tasks from 1 to {len(lines)}, each once")
    return [tuple(column[row_of[Fraction(task)]] for task in range(1, len(lines) + 1)) for column in columns]


def _table(count: int, arcs: Lines, numbers: dict[str, Column]) -> Table:
    predecessors: dict[str, list[str]] = {str(task): [] for task in range(1, count + 1)}
    for number, text in arcs:
        ends = re.split(r"[,;\s]+", text)
        if len(ends) != 2 or not all(end in predecessors for end in ends):
            raise InputError(f"line {number}: '{text}' is not an arc between two of the tasks 1 to {count}")
        predecessors[ends[1]].append(ends[0])
    return Table(tuple(predecessors), {"predecessors": tuple(map(tuple, predecessors.values()))}, numbers)
