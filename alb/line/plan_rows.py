"""A line's plan as a table with a row for each task, and back from one that a person may have edited or written."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from alb.core.case import Row
from alb.core.checks import Plan, known
from alb.core.errors import InputError, listing
from alb.core.exact import task_id
from alb.core.places import Places
from alb.core.rows import (
    by_order,
    group_by_station,
    in_working_order,
    label_of,
    on_return_leg,
    shared_by,
    tasks_in,
    two_legs,
)
from alb.line.cobots import JOINT, MODES, PERSON, told_apart
from alb.line.model import EITHER, LineModel
from alb.line.plans import Written, station_in, written
from alb.line.today import has_labels

COLUMNS = ("operator", "order", "worker", "leg", "operators")


def columns_for(settings: Mapping[str, Any]) -> list[str]:
    """Those to look for in a table. A feature that is off must not change how one is read."""
    several = any(settings.get(key) is not None for key in ("max_operators", "cobots"))
    several |= settings.get("layout") == "two_sided"
    keys = ("changeover", "walking")
    setups = any(settings.get(key) is not None for key in keys) or str(settings.get("setups")).lower() != "none"
    wanted = {"operator": several, "order": several or setups, "operators": settings.get("max_parallel") is not None}
    return [column for column in COLUMNS if wanted.get(column, True)]


def rows_of(model: LineModel, plan: Plan, labels: Sequence[str]) -> list[Row]:
    return [
        {"station": str(number), **({"label": labels[number - 1]} if labels else {}), **row}
        for number, station in enumerate(written(plan), 1)
        for row in _rows(model, station)
    ]


def _rows(model: LineModel, station: Written) -> Iterator[Row]:
    whole = {} if station.operators is None or model.has_teams else {"operators": str(station.operators)}
    if station.people and not model.has_sequences:
        whole["worker"] = ("; " if "," in "".join(station.people) else ", ").join(station.people)
    if not station.tasks:
        yield whole | {"task": ""}
    # Where the order between the operators counts, the numbers run through the whole station.
    turns = station_in(model, station).turns if model.has_one_order else ()
    numbers = {model.line.tasks[turn.task]: number for number, turn in enumerate(turns, 1)}
    joint = {model.line.tasks[turn.task] for turn in turns if model.has_cobots and turn.position == JOINT}
    rows = []
    for operator, tasks in (station.sequences or {"": station.tasks}).items():
        for place, task in enumerate(tasks, 1):
            own = {"operator": MODES[JOINT] if task in joint else operator} if operator else {}
            own |= {"worker": station.workers[operator]} if operator in station.workers else {}
            order = {"order": str(numbers.get(task, place))} if model.is_ordered else {}
            leg = {"leg": "back" if task in station.back else "out"} if model.u_shaped else {}
            if task not in joint or operator == MODES[PERSON]:
                rows.append(whole | own | order | leg | {"task": task})
    yield from by_order(rows) if model.has_cobots else rows


def plan_from(model: LineModel, rows: Sequence[Row]) -> Plan:
    rows = [_by_role(model, row) for row in rows]
    placed = (row for row in rows if row["task"] and row["station"])
    if model.has_sequences and not all("operator" in row or _operator(model, row) for row in placed):
        raise InputError(
            f"the table does not say who does each task; add a column operator with {listing(model.positions)}"
        )
    grouped = group_by_station(model.line, on_places(model.places, rows), keep_order=model.is_ordered)
    grouped += [[]] * (len(model.places) - len(grouped))
    labels = model.places or [label_of(own[0]) if own else str(number) for number, own in enumerate(grouped, 1)]
    station_of = _shared_station if model.has_sequences else _station
    is_labelled = model.places or has_labels(rows)
    return {
        "stations": [
            station_of(model, label, own) | ({"place": label} if is_labelled else {})
            for label, own in zip(labels, grouped, strict=True)
        ]
    }


def on_places(labels: Sequence[str], rows: Sequence[Row]) -> Sequence[Row]:
    """If there are places, each row's station is the number of the one that its label names."""
    if not labels:
        return rows
    places = Places(labels)
    numbers = {label: places.find(label) for label in {label_of(row) for row in rows if row["station"]}}
    if strange := sorted(label for label, number in numbers.items() if number is None):
        raise InputError(
            f"the plan has the station {listing(strange)}, which is not among {places.wording}; add it to places"
        )
    found = ((row, numbers.get(label_of(row))) for row in rows)
    return [row if at is None else {**row, "station": str(at + 1), "label": labels[at]} for row, at in found]


def _by_role(model: LineModel, row: Row) -> Row:
    """Where the line has a use for only one of the columns `operator` and `worker`, either may stand for it."""
    if model.has_cobots:
        operator, worker = told_apart(row.get("operator", ""), row.get("worker", ""), model.staff.spellings)
        return {**row, "operator": operator or MODES[PERSON], "worker": worker}
    if model.has_sequences and model.staff.identical and "worker" in row:
        return {"operator": row["worker"], **row}
    if not model.has_sequences and "operator" in row:
        return {"worker": row["operator"], **row}
    return row


def _station(model: LineModel, label: str, rows: Sequence[Row]) -> dict[str, Any]:
    tasks = in_working_order(rows, f"station {label}") if model.is_ordered else tasks_in(rows)
    back = [row["task"] for row in rows if on_return_leg(row) and row["task"]]
    station: dict[str, Any] = {"tasks": tasks}
    if model.u_shaped or back:
        station = station | {"back": back} if model.is_ordered else two_legs(tasks, set(back))
    if not (tasks or model.preset.staffs_empty):
        return station
    if model.has_teams:
        teams = [{"worker": "; ".join(sorted(model.staff.people_in(row.get("worker", ""))))} for row in rows]
        team = shared_by("worker", label, teams, "team").split("; ")
        return {"team": team} | station | {"operators": len(team)}
    if not model.staff.identical:
        station = {"worker": _worker(model, label, rows)} | station
    return station | ({"operators": _copies(model, label, rows, station)} if model.most_copies else {})


def _worker(model: LineModel, label: str, rows: Sequence[Row], noun: str = "") -> str:
    names = [{"worker": ", ".join(model.staff.people_in(row.get("worker", "")))} for row in rows]
    return shared_by("worker", label, names, noun)


def _copies(model: LineModel, label: str, rows: Sequence[Row], station: Mapping[str, Any]) -> int:
    """Where the rows do not say, the fewest that the station's tasks call for."""
    if any(row.get("operators") for row in rows):
        if not (count := task_id(shared_by("operators", label, rows, "number of operators"))).isdecimal():
            raise InputError(f"station {label}: operators is '{count}', but must be a whole number")
        return int(count)
    tasks, worker = known(model.line, station["tasks"]), model.staff.index.get(station.get("worker", ""), 0)
    fewest = (
        max((model.needs[task] for task in tasks), default=1) if model.needs else model.fewest_copies(tasks, worker)
    )
    return min(fewest, model.most_copies or 1)


def _shared_station(model: LineModel, label: str, rows: Sequence[Row]) -> dict[str, Any]:
    shares: dict[str, list[Row]] = {}
    for row in rows:
        if row.get("task") and (operator := _operator(model, row)):
            for each in model.positions if model.has_cobots and operator == MODES[JOINT] else [operator]:
                shares.setdefault(each, []).append(row)
    operators = sorted(shares, key=lambda name: (len(name), name))
    sequences = {each: in_working_order(shares[each], f"operator {each} at station {label}") for each in operators}
    listed = tasks_in(by_order(rows))
    station = {"tasks": listed if model.zones else sorted(listed, key=model.line.rank_of), "sequences": sequences}
    if model.staff.identical or (model.has_cobots and MODES[PERSON] not in shares):
        return station
    if model.has_cobots:
        return station | {"worker": _worker(model, label, shares[MODES[PERSON]])}
    return station | {"workers": {each: _worker(model, label, shares[each], f"worker {each}") for each in operators}}


def _operator(model: LineModel, row: Row) -> str:
    """Where the row names none, the only one who could do the task. Otherwise the check reports it."""
    named, task = row.get("operator", ""), model.line.index.get(row["task"])
    if not model.sides:
        return named or ("1" if len(model.positions) == 1 else "")
    side = model.position_of(named) if named or task is None else model.sides[task]
    return named if side in (None, EITHER) else model.positions[side or 0]
