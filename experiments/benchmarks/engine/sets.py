"""The benchmark sets as suites: the published tables, with the protocol's limits and groups added."""

import csv
from collections.abc import Callable, Iterator
from itertools import groupby, product
from operator import itemgetter
from pathlib import Path
from typing import Any

import alb
from alb.core.paths import CONF
from alb.core.problem import Problem
from alb.io.case_file import setting_from

Row = dict[str, str]


def settings_of(row: Row) -> dict[str, Any]:
    """As in a suite, a number of stations replaces the cycle time that the file may hold."""
    keys = (key for key in row if key in ("cycle_time", "stations") or key.startswith("set:"))
    given = {key.removeprefix("set:"): setting_from(row[key]) for key in keys if row[key] and key != "set:time_limit"}
    return {"cycle_time": None} | given if "stations" in given else given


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


def _setups1(data: Path) -> Iterator[Row]:
    return _published(data / "setups/type1.csv", lambda row: row["file"][:4])


def _two_sided(data: Path) -> Iterator[Row]:
    """The table's bounds are for one objective each, so they go along as labels."""
    for row in _published(data / "two_sided/bounds.csv"):
        yield {"lb_stations" if key == "lb" else key: cell for key, cell in row.items()}


def _operators(data: Path) -> Iterator[Row]:
    """Each of Scholl's graphs at its shortest and at its middle cycle time, with 2 and with 4 operators."""
    for file, group in groupby(_published(data / "scholl/salbp1.csv"), itemgetter("file")):
        cycles = sorted((row["cycle_time"] for row in group), key=float)
        for cycle_time, most in product(dict.fromkeys([cycles[0], cycles[len(cycles) // 2]]), "24"):
            yield {
                "file": file,
                "cycle_time": cycle_time,
                "set:max_operators": most,
                "group": most,
                "set:time_limit": "10",
            }


def _cobots(data: Path, tasks: int, seconds: int) -> Iterator[Row]:
    """Only each group's mean is published, so that goes along as a label."""
    groups = {row["group"]: row for row in _table(data / "cobots/groups.csv") if row["tasks"] == str(tasks)}
    for row in _published(data / "cobots/instances.csv", itemgetter("group"), seconds):
        if group := groups.get(row["group"]):
            yield row | {key: group[key] for key in ("best_mean", "most_proved")}


def _fewest_stations(rows: Iterator[Row]) -> Iterator[Row]:
    return (row | {"set:objectives": "[stations]"} for row in rows)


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
    "setups1": _setups1,
    "setups2": lambda data: _published(data / "setups/type2.csv"),
    "two_sided": lambda data: _fewest_stations(_two_sided(data)),
    "two_sided_front": _two_sided,
    "operators": lambda data: _fewest_stations(_operators(data)),
    "operators_front": _operators,
    "cobots20": lambda data: _cobots(data, 20, 10),
    "cobots50": lambda data: _cobots(data, 50, 20),
    "cobots100": lambda data: _cobots(data, 100, 60),
    "robots": lambda data: _published(data / "robots/instances.csv"),
    "robots_free": lambda data: (row | {"set:available": "null"} for row in _published(data / "robots/instances.csv")),
    "fronts": _fronts,
}
