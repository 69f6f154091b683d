"""JSON whose tasks are nested in sections or stations, as one list of records."""

import math
from collections.abc import Iterator
from typing import Any

from alb.core.errors import InputError
from alb.io.tables.headers import SIDES, meaning_of
from alb.io.tables.numbers import roughly
from alb.io.tables.words import mentions_total

Record = dict[str, Any]

_KEY = "task id"  # the column for a mapping's keys
_LINKS = (*SIDES, "link")


def tasks_in(name: str, part: Any) -> Iterator[Record]:
    """The innermost records of a collection, in order, each with the single values of the groups that it is in."""
    records = _records(name, part)
    tied = any(map(_links, records))
    for number, record in enumerate(records, 1):
        own = {key: value for key, value in record.items() if not (holds_tasks(key, value) or _sums_up(record, key))}
        tasks = [task for key in record if key not in own for task in tasks_in(key, record[key])]
        total = sum(map(_time, tasks))
        called_task = (not name or _role(name) == "task") and "station" not in map(_role, own)
        is_group = tasks or any(value in ([], {}) and _role(key) == "task" for key, value in own.items())
        # What a task holds is detail, such as its tools, unless its time is their sum or precedence ties them.
        is_task = _time(own) and (tied or (called_task and not math.isclose(_time(own), total)))
        if not is_group or (is_task and not any(map(_links, tasks))):
            yield record
        elif links := _links(own):
            raise InputError(f"a group has {links[0][:50]!r}, but only tasks can have precedence; give it to its tasks")
        else:
            columns = _group_columns(name, number, own, total)
            yield from (task | {key: value for key, value in columns.items() if key not in task} for task in tasks)


def holds_tasks(key: str, value: Any) -> bool:
    """Whether it is a collection of records with times, at any depth, or a collection that is called tasks."""
    if not isinstance(value, list | dict) or _role(key) in (*_LINKS, "time"):
        return False
    pairs = list(value.items()) if isinstance(value, dict) else [("", each) for each in value]
    are_times = isinstance(value, dict) and all(_time_in(each) and _role(at) != "task" for at, each in pairs)
    if _role(key) == "task" and pairs and (are_times or all(isinstance(each, list | dict) for _, each in pairs)):
        return True
    return any((isinstance(each, dict) and _time(each)) or holds_tasks(at, each) for at, each in pairs)


def _sums_up(record: Record, key: str) -> bool:
    """Where the keys are unknown words, a group has no number of its own, or only the sum of its records' numbers."""
    if _time(record) or _role(key) in _LINKS or not (isinstance(record[key], list) and record[key]):
        return False
    inner = [each if isinstance(each, dict) else {} for each in record[key]]
    sums = {round(sum(_time_in(each.get(name, "")) for each in inner), 6) for name in inner[0]} - {0}
    numbers = {_time_in(value) for name, value in record.items() if _role(name) not in ("task", "station")} - {0}
    return bool(sums) and (not numbers or not sums.isdisjoint(numbers))


def are_sections(parts: dict[str, Any]) -> bool:
    """Whether collections make one line together. Those that repeat an id are several lines."""
    if len(parts) < 2 or not all(holds_tasks(key, part) and _role(key) != "task" for key, part in parts.items()):
        return False
    ids = [str(next(iter(task.values()), "")) for key, part in parts.items() for task in tasks_in(key, part)]
    return len(set(ids)) == len(ids)


def _records(name: str, part: Any) -> list[Record]:
    """A mapping's keys become a column, and a bare list or mapping of tasks becomes a group that holds them."""
    if isinstance(part, list):
        return [each if isinstance(each, dict) else _bare(each) for each in part]
    # In {"Strap": {"Fold": 18}, "Body": {"Join": 42}} the inner keys are tasks, as records would share theirs.
    inner = [key for each in part.values() if isinstance(each, dict) for key in each]
    distinct = 1 < len(part) < len(inner) == len(set(inner))
    grouped = distinct and not any(_role(key) in ("time", *_LINKS) for key in inner)
    records = []
    for key, each in part.items():
        if isinstance(each, dict) and (_time(each) or any(map(holds_tasks, each, each.values()))):
            records.append({_KEY: key} | each)
        elif holds_tasks("tasks" if grouped else "", each):
            records.append({_KEY: key, "tasks": each})
        else:
            column = name if name and _role(name) != "task" else "time"
            records.append({_KEY: key} | (each if isinstance(each, dict) else {column: each}))
    return records


def _bare(cells: Any) -> Record:
    if holds_tasks("", cells):
        return {"tasks": cells}
    row = cells if isinstance(cells, list) else [cells]
    return {" " * place: cell for place, cell in enumerate(row, 1)}  # headers that are blank, and yet differ


def _group_columns(name: str, number: int, own: Record, total: float) -> Record:
    """Under headers that no task's column has. A subtotal is left out, or it would pass for a second time."""
    names = [key for role in ("station", "task", "name") for key in own if _role(key) == role]
    label = str(own[names[0]]) if names else str(number)
    word = "group" if _role(name) or not name else name.removesuffix("s")
    is_station = "station" in map(_role, [name, *names, label.rstrip("0123456789")])
    columns = {"station" if is_station else word: label} if names or is_station else {}
    for key, value in own.items():
        is_subtotal = _role(key) == "time" or mentions_total(key) or math.isclose(roughly(str(value)) or -1, total)
        if not is_subtotal and key not in names[:1]:
            columns[f"{word} {key}"] = value
    return columns


def _role(key: str) -> str:
    return meaning_of(key.removeprefix("sub")).role


def _time(record: Record) -> float:
    """Roughly, and 0 if it has none. Of the times of several models, the first."""
    times = (_time_in(value) for key, value in record.items() if _role(key) == "time")
    return next(filter(None, times), 0)


def _time_in(value: Any) -> float:
    return _time_in(next(iter(value.values()), "")) if isinstance(value, dict) else roughly(str(value)) or 0


def _links(record: Record) -> list[str]:
    """The keys under which it has precedence, as lists or as pairs."""
    filled = (key for key, value in record.items() if value)
    return [key for key in filled if _role(key) in _LINKS or key in ("edges", "arcs", "links")]
