"""The published rows of the paper on hierarchical workers, each judged against our plans and proofs.

These are for our transcription of its tables. A row is inconsistent with that if no plan there is as good.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from alb.core.result import Result
from alb.lab.references import REFERENCES

Point = tuple[float, float]  # cycle time and cost

MATCHED, IMPROVED, INCONSISTENT, OPEN = VERDICTS = ("matched", "improved", "inconsistent", "open")


@dataclass(frozen=True)
class Row:
    case: str
    stations: int
    method: str
    first: str  # the objective with the large weight; empty for a point of a front
    point: Point

    @property
    def instance(self) -> str:
        return f"case={self.case} stations={self.stations}"

    @property
    def is_comparable(self) -> bool:
        """The paper prints no times for case 5, so ours are generated."""
        return self.case != "case5"


def published() -> list[Row]:
    paths = (REFERENCES / "hierarchical_published.csv", Path(__file__).with_name("case5_published.csv"))
    return [
        Row(
            row["case"],
            int(row["stations"]),
            row["method"],
            row["first_objective"],
            (float(row["cycle_time"]), float(row["cost"])),
        )
        for path in paths
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    ]


def points_of(results: Sequence[Result]) -> list[Point]:
    solutions = (solution.objectives for result in results for solution in result.solutions)
    return sorted({(float(each["cycle_time"]), float(each["cost"])) for each in solutions})


def judge(point: Point, results: Sequence[Result]) -> tuple[str, str]:
    """The verdict and its ground, from runs on the row's case and station count."""
    covering = [other for other in points_of(results) if other[0] <= point[0] and other[1] <= point[1]]
    proofs = [proof for result in results if (proof := _refutation(point, result))]
    if covering and proofs:
        raise RuntimeError(f"{point} has the plan {covering[0]}, and yet {proofs[0]}")
    if covering:
        return MATCHED if covering[0] == point else IMPROVED, f"plan {shown(covering[0])}"
    return (INCONSISTENT, proofs[0]) if proofs else (OPEN, "no plan and no proof")


def _refutation(point: Point, result: Result) -> str | None:
    cycle_time, cost = point
    cap = result.instance.stated_settings().get("cycle_time")
    if cap is not None and cap < cycle_time:
        return None
    under = "" if cap is None else f" within cycle time {cap:g}"
    if result.status == "infeasible":
        return f"{result.algo} proves that no plan exists{under}"
    for name, value in (("cycle_time", cycle_time), ("cost", cost)):
        if result.bounds.get(name, 0) > value:
            return f"{result.algo} proves that {name} is at least {float(result.bounds[name]):g}{under}"
    if result.status == "optimal" and cap is None and result.instance.weights is None:
        if not any(ours[0] <= cycle_time and ours[1] <= cost for ours in result.points):
            return f"it lies beyond the front that {result.algo} proves complete"
    return None


def shown(point: Point | None) -> str:
    return "–" if point is None else f"({point[0]:g}, {point[1]:g})"
