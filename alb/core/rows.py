"""Plans as tables with a station column, and back."""

from collections.abc import Sequence
from fractions import Fraction

from alb.core.case import Row
from alb.core.errors import InputError, listing, raise_all
from alb.core.exact import exact, task_id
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


def in_working_order(rows: Sequence[Row], whose: str) -> list[str]:
    """One operator's tasks, by the numbers in the column `order`. Where they have none, the rows' own order counts."""
    if not any(row.get("order") for row in rows):
        return tasks_in(rows)
    placed: dict[Fraction, str] = {}
    for row in (row for row in rows if row.get("task")):
        try:
            place = exact(row.get("order", "").replace(",", "."))
        except ValueError:
            raise InputError(f"task {row['task']}: order is '{row.get('order', '')}', but must be a number") from None
        if place in placed:
            raise InputError(
                f"{whose} has both task {placed[place]} and task {row['task']} at order {row['order']}. "
                "Give each a number of its own; 2.5 goes between 2 and 3"
            )
        placed[place] = row["task"]
    return [placed[place] for place in sorted(placed)]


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
