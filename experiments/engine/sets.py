"""The benchmark sets: each instance with its published bounds."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from alb.core.paths import CONF


@dataclass(frozen=True)
class Entry:
    name: str
    source: str
    settings: dict[str, Any]
    seconds: float = 10.0
    known: dict[str, Any] = field(default_factory=dict)  # only ever used to score a finished run


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _known(row: dict[str, str]) -> dict[str, Any]:
    return {key: float(row[key]) for key in ("lb", "ub", "vnd", "proven", "tasks") if row.get(key)}


def _scholl(data: Path, table: str, key: str, **more: str) -> Iterator[Entry]:
    straight = {(row["file"], row["cycle_time"]): float(row["ub"]) for row in _rows(data / "scholl/salbp1.csv")}
    for row in _rows(data / "scholl" / table):
        known = _known(row)
        if more:
            known["ub"] = min(known.get("ub", float("inf")), straight.get((row["file"], row[key]), float("inf")))
        source = str(data / "scholl" / row["file"])
        yield Entry(f"{row['file']}:{row[key]}", source, {key: int(row[key]), **more}, known=known)


def _folder(folder: Path, wanted: Callable[[dict[str, str]], bool], seconds: float = 10.0) -> Iterator[Entry]:
    for row in filter(wanted, _rows(folder / "bounds.csv")):
        yield Entry(row["file"], str(folder / row["file"]), {}, seconds, _known(row))


def _fronts(_: Path) -> Iterator[Entry]:
    fronts = defaultdict(list)
    for row in _rows(CONF / "reference/hierarchical_fronts.csv"):
        fronts[row["case"], int(row["stations"])].append([float(row["cycle_time"]), float(row["cost"])])
    for (case, stations), front in fronts.items():
        yield Entry(f"{case}:{stations}", case, {"stations": stations}, 30.0, {"front": front})


SETS: dict[str, Callable[[Path], Iterator[Entry]]] = {
    "salbp1": lambda data: _scholl(data, "salbp1.csv", "cycle_time"),
    "salbp2": lambda data: _scholl(data, "salbp2.csv", "stations"),
    "uline": lambda data: _scholl(data, "ualbp1.csv", "cycle_time", layout="u"),
    "otto100": lambda data: _folder(data / "otto", lambda row: row["tasks"] == "100"),
    "otto1000": lambda data: _folder(data / "otto", lambda row: row["tasks"] == "1000", 60.0),
    "albhw": lambda data: _folder(data / "albhw", lambda row: True),
    "alwabp": lambda data: _folder(data / "alwabp", lambda row: True),
    "fronts": _fronts,
}
