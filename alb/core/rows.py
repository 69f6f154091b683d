"""Plans as tables with a station column, and back."""

from collections.abc import Sequence

from alb.core.case import Row
from alb.core.errors import InputError, listing, raise_all
from alb.core.exact import task_id
from alb.core.line import Line

MOST_STATIONS = 20_000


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


def group_by_station(line: Line, rows: Sequence[Row]) -> list[list[Row]]:
    """Each station's rows, in an order that keeps precedence: a table's row order is not a work order.

    A row with no task stands for an empty station. One with no station is left out, and the check reports it.
    """
    placed, rank = station_numbers(rows), {line.tasks[task]: place for place, task in enumerate(line.order)}
    stations: list[list[Row]] = [[] for _ in range(max((station for station, _ in placed), default=0))]
    for station, row in sorted(placed, key=lambda entry: rank.get(entry[1].get("task", ""), -1)):
        stations[station - 1].append(row)
    return stations


def tasks_in(rows: Sequence[Row]) -> list[str]:
    return [row["task"] for row in rows if row.get("task")]


def shared_by(column: str, station: int, rows: Sequence[Row], noun: str = "") -> str:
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
