"""The reference fronts, and where the benchmarks leave their tables."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

from alb.core.paths import CONF

Front = list[tuple[float, float]]


def reference_fronts(*cases: str) -> dict[tuple[str, int], Front]:
    """(cycle time, cost) by case and number of stations."""
    fronts: dict[tuple[str, int], Front] = {}
    with (CONF / "reference" / "hierarchical_fronts.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["case"] in cases:
                point = (float(row["cycle_time"]), float(row["cost"]))
                fronts.setdefault((row["case"], int(row["stations"])), []).append(point)
    return {key: sorted(front) for key, front in fronts.items()}


def save(name: str, rows: Sequence[Mapping[str, object]]) -> None:
    path = Path("outputs", "hierarchical", f"{name}.csv")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    print(f"Saved {path}")
