"""A workbook states its plan again on other sheets. Where one disagrees with the sheet Plan, one of them was edited."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from alb.core.case import Row, Table
from alb.io.edits.rows import differences

Rows = Sequence[Row]

_MOST_PIECES = 30  # words of one id
_MOST_SUSPECTS = 20  # each costs a pass over all arcs


def disagreements(plan: Rows, sheet: Callable[[str], Rows], table: Table) -> Iterator[str]:
    """`sheet` gives the rows of the sheet of that name, and none if it is missing."""
    if not (stations := sheet("Stations")):
        yield "the sheet Stations is gone, and with it the record of where each task was"
        return
    placed = [row for row in plan if row.get("task")]
    tasks = {row["task"] for row in placed}
    listed = list(from_stations(stations, tasks, plan[0].keys()))
    busy = {row.get("station") for row in placed}
    empty = [row for row in plan if not row.get("task") and row.get("station") not in busy]
    yield from differences([*placed, *empty], listed, "the sheet Stations")
    accounts = {
        "Crews": _from_crews(sheet("Crews"), tasks),
        "Schedule": [_only(row, "task", "station", "worker") for row in sheet("Schedule") if "worker" in row],
        "Positions": _from_positions(sheet("Positions"), tasks),
        "Sequence": _from_sequence(sheet("Sequence"), placed),
    }
    for name, rows in accounts.items():
        yield from differences(placed, rows, f"the sheet {name}") if rows else ()
    if timeline := _from_timeline(sheet("Starts and ends"), placed):
        yield from differences(_in_turns(sorted(placed, key=_order)), timeline, "the sheet Starts and ends")
    if "leg" in plan[0]:
        yield from _turned_legs(placed, listed, table)


def unknown_tasks(stations: Rows, tasks: Collection[str]) -> list[str]:
    return [task for row in stations for task in _ids(row.get("tasks", ""), ", ", tasks) if task not in tasks]


def _ids(text: str, separator: str, tasks: Collection[str]) -> Iterator[str]:
    """An id may itself hold the separator, so the longest run of pieces that is a task counts."""
    pieces, start = text.split(separator) if text else [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _MOST_PIECES), start, -1)
        end = next((end for end in ends if separator.join(pieces[start:end]) in tasks), start + 1)
        yield separator.join(pieces[start:end])
        start = end


def _only(row: Row, *columns: str) -> Row:
    return {column: row.get(column, "") for column in columns}


def from_stations(stations: Rows, tasks: Collection[str], columns: Collection[str]) -> Iterator[Row]:
    for row in stations:
        shared = {"station": row.get("station", "")}
        if "worker" in columns and "staff" in row and "helped" not in columns:
            shared["worker"] = row["staff"]
        if "operators" in columns:
            shared["operators"] = row.get("operators", "1")
        yield from (shared | {"task": task} for task in list(_ids(row.get("tasks", ""), ", ", tasks)) or [""])


def _from_crews(crews: Rows, tasks: Collection[str]) -> list[Row]:
    helped = {row.get("tasks") for row in crews if row.get("role") == "helper"}
    return [
        {**_only(row, "station", "worker"), "task": task, "helped": "yes" if task in helped else "no"}
        for row in crews
        if row.get("role") == "skilled"
        for task in _ids(row.get("tasks", ""), " ", tasks)
    ]


def _from_positions(positions: Rows, tasks: Collection[str]) -> list[Row]:
    return [
        {**_only(row, "station", "unit", "model"), "task": task}
        for row in positions
        for task in _ids(row.get("tasks", ""), " ", tasks)
    ]


def _from_sequence(sequence: Rows, plan: Rows) -> list[Row]:
    models = {row["unit"]: row.get("model", "") for row in sequence if "unit" in row}
    return [
        {**_only(row, "task", "station", "unit"), "model": models.get(row.get("unit", ""), "")}
        for row in (plan if models else ())
    ]


def _from_timeline(timeline: Rows, plan: Rows) -> list[Row]:
    """That sheet calls the stations by their labels, so their numbers are taken from the plan."""
    stations = {row["task"]: row.get("station", "") for row in plan}
    first_model = (row for row in timeline if row.get("model") == timeline[0].get("model"))
    return _in_turns([{**row, "station": stations[row["task"]]} for row in first_model if row.get("task") in stations])


def _order(row: Row) -> float:
    try:
        return float(row.get("order", "").replace(",", "."))
    except ValueError:
        return 0


def _in_turns(rows: Rows) -> list[Row]:
    """Each operator's tasks are numbered from 1, so that a deleted row shifts both accounts alike."""
    turns: dict[tuple[str, str], int] = {}
    numbered: list[Row] = []
    for row in rows:
        who = row.get("station", ""), row.get("operator", "")
        turns[who] = turns.get(who, 0) + 1
        numbered.append({"task": row["task"], "station": who[0], "operator": who[1], "order": str(turns[who])})
    return numbered


def _turned_legs(plan: Rows, listed: Rows, table: Table) -> Iterator[str]:
    """No other sheet names the legs of a U. But Stations lists the way out first, and the legs kept precedence."""
    back = {row["task"] for row in plan if row.get("leg", "").lower() == "back"}
    stations = {row["task"]: int(row["station"]) for row in plan if row.get("station", "").isdecimal()}
    for one, other in pairwise(row for row in listed if row["task"] in stations):
        if one["station"] == other["station"] and one["task"] in back and other["task"] not in back:
            yield f"the legs of tasks {one['task']} and {other['task']} contradict the sheet Stations"
    links = zip(table.tasks, table.lists.get("predecessors", ()), strict=False)
    arcs = [(first, then) for then, before in links for first in before if {first, then} <= stations.keys()]
    broken = _broken(arcs, stations, back)
    for task in list(dict.fromkeys(task for arc in broken for task in arc))[:_MOST_SUSPECTS]:
        if len(_broken(arcs, stations, back ^ {task})) < len(broken):
            yield f"task {task} is on a leg that breaks precedence"
            return


def _broken(arcs: list[tuple[str, str]], stations: Mapping[str, int], back: set[str]) -> list[tuple[str, str]]:
    def position(task: str) -> tuple[bool, int]:
        return task in back, -stations[task] if task in back else stations[task]

    return [(first, then) for first, then in arcs if position(first) > position(then)]
