"""Plans as tables with a station column, and back."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import inf

from alb.core.case import Row
from alb.core.errors import InputError, listing, raise_all
from alb.core.exact import exact, task_id
from alb.core.line import Line
from alb.core.places import MOST_STATIONS

STATION, LABEL, OPERATOR, WORKER = TODAY = "today_station", "today_label", "today_operator", "today_worker"
"""The columns that hold today's line in a table whose column `station` holds a new plan."""
MOVED = "moved"
"""A row has this key if a person has given its task another station, operator or worker than alb wrote there."""


def station_numbers(rows: Sequence[Row]) -> list[tuple[int, Row]]:
    """The rows that have a station, each with its number."""
    placed = [(task_id(row["station"]), row) for row in rows if row.get("station", "").strip()]
    raise_all(
        [
            f"task {row.get('task', '')}: station '{station}' is not a whole number from 1 to {MOST_STATIONS}"
            for station, row in placed
            if not (station.isdecimal() and len(station) < 9 and 1 <= int(station) <= MOST_STATIONS)
        ]
    )
    return [(int(station), row) for station, row in placed]


def group_by_station(line: Line, rows: Sequence[Row], *, keep_order: bool = False) -> list[list[Row]]:
    """Each station's rows, in an order that keeps precedence, unless their own order is the order of work.

    A row with no task stands for an empty station. One with no station is left out, and the check reports it.
    """
    placed = station_numbers(rows)
    stations: list[list[Row]] = [[] for _ in range(max((station for station, _ in placed), default=0))]
    for station, row in placed if keep_order else sorted(placed, key=lambda at: line.rank_of(at[1].get("task", ""))):
        stations[station - 1].append(row)
    return stations


def tasks_in(rows: Sequence[Row]) -> list[str]:
    return [row["task"] for row in rows if row.get("task")]


def label_of(row: Row) -> str:
    return row.get("label") or row.get("station", "")


def stated_operators(row: Row) -> int | None:
    """The count in the column `operators`. No more digits are read than any station could need."""
    count = row.get("operators", "")[:4]
    return int(count) if count.isdecimal() else None


def in_working_order(rows: Sequence[Row], whose: str) -> list[str]:
    """One operator's tasks, by the numbers in the column `order`. Where they have none, the rows' own order counts."""
    placed: dict[float | Fraction, Row] = {}
    # A task that has come from another station brings its old number along, so that may be taken or missing.
    settled = [row for row in rows if row.get("task") and MOVED not in row]
    for row in settled if any(row.get("order") for row in settled) else ():
        if (order := _order_of(row)) == inf:
            raise InputError(f"task {row['task']}: order is '{row.get('order', '')}', but must be a number")
        if (other := placed.setdefault(order, row)) is not row:
            raise InputError(
                f"{whose} has both task {other['task']} and task {row['task']} at order {row['order']}. "
                "Give each a number of its own; 2.5 goes between 2 and 3"
            )
    return tasks_in(by_order(rows))


def by_order(rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (_order_of(row), MOVED in row))


def _order_of(row: Row) -> float | Fraction:
    """A row without a number comes last."""
    try:
        return exact(row.get("order", "").replace(",", "."))
    except ValueError:
        return inf


def shared_by(column: str, station: int | str, rows: Sequence[Row], noun: str = "") -> str:
    """The one value, such as a worker, that a station's rows have in a column."""
    values = list(dict.fromkeys(row[column] for row in rows if row.get(column)))
    if not values:
        raise InputError(f"station {station} has no {column}; name one in a {column} column")
    if len(values) > 1:
        raise InputError(f"station {station} has one {noun or column}, but its rows name {listing(values)}")
    return values[0]


def on_return_leg(row: Row) -> bool:
    leg = row.get("leg", "").strip().lower()
    if leg not in ("", "out", "back"):
        raise InputError(f"task {row.get('task', '')}: leg is '{row['leg']}', but must be out or back")
    return leg == "back"


def two_legs(tasks: list[str], returning: set[str]) -> dict[str, list[str]]:
    """A station of a U-line: the tasks of the way out come first."""
    back = [task for task in tasks if task in returning]
    return {"tasks": [task for task in tasks if task not in returning] + back, "back": back}
