"""The benchmark sets as suites: the published tables, with the protocol's limits and groups added."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path

import alb
from alb.core.paths import CONF
from alb.core.problem import Problem

Row = dict[str, str]


def settings_of(row: Row) -> dict[str, str]:
    return {key.removeprefix("set:"): row[key] for key in ("cycle_time", "stations", "set:layout") if row.get(key)}


def instance_of(row: Row) -> Problem:
    return alb.read(row["file"], **settings_of(row))


def write_suite(name: str, rows: list[Row]) -> Path:
    with (path := Path(f"{name}.csv")).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _published(path: Path, group: Callable[[Row], str] = lambda _: "", seconds: int = 10) -> Iterator[Row]:
    for row in _table(path):
        yield row | {"file": str(path.parent / row["file"]), "group": group(row), "set:time_limit": str(seconds)}


def _uline(data: Path) -> Iterator[Row]:
    """A straight line's plan is one for a U too, and often better than the table's."""
    straight = {(row["file"], row["cycle_time"]): row["ub"] for row in _published(data / "scholl/salbp1.csv")}
    for row in _published(data / "scholl/ualbp1.csv"):
        known = filter(None, [row["ub"], straight.get((row["file"], row["cycle_time"]))])
        yield row | {"ub": min(known, key=float, default=""), "set:layout": "u"}


def _otto(data: Path, tasks: str, seconds: int) -> Iterator[Row]:
    return (row for row in _published(data / "otto/bounds.csv", seconds=seconds) if row["tasks"] == tasks)


def _fronts(_: Path) -> Iterator[Row]:
    rows = _table(CONF / "reference/hierarchical_fronts.csv")
    for case, stations in dict.fromkeys((row["case"], row["stations"]) for row in rows):
        yield {"file": case, "stations": stations, "group": case, "set:time_limit": "60"}


SETS: dict[str, Callable[[Path], Iterator[Row]]] = {
    "salbp1": lambda data: _published(data / "scholl/salbp1.csv"),
    "salbp2": lambda data: _published(data / "scholl/salbp2.csv"),
    "uline": _uline,
    "otto100": lambda data: _otto(data, "100", 10),
    "otto1000": lambda data: _otto(data, "1000", 60),
    "albhw": lambda data: _published(data / "albhw/bounds.csv", lambda row: row["tasks"]),
    "alwabp": lambda data: _published(data / "alwabp/bounds.csv", lambda row: row["file"].rpartition("-")[0]),
    "uncertain": lambda data: _published(data / "uncertain/bounds.csv"),
    "fronts": _fronts,
}
