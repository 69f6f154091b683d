"""`mip` against the proven fronts of case1 and case2, and on case4 under a time limit."""

import sys

import alb
from alb.core.exact import plain
from experiments.benchmarks.hierarchical.reference import reference_fronts, save


def main() -> int:
    rows = []

    def record(case: str, result: alb.Result, met: bool) -> None:
        bounds = {name: plain(value) for name, value in result.bounds.items()}
        figures = {"status": result.status, "plans": len(result.solutions), "seconds": round(result.seconds, 2)}
        rows.append({"case": case, **figures, "bounds": bounds, "met": met})
        print(*rows[-1].values(), flush=True)

    for (case, stations), front in reference_fronts("case1", "case2").items():
        result = alb.solve(alb.read(case, stations=stations), "mip")
        record(f"{case} stations={stations}", result, result.status == "optimal" and result.points == front)
    result = alb.solve(alb.read("case1", stations=2, weights={"cycle_time": 1e-6, "cost": 1}), "mip")
    record("case1 stations=2 cost first", result, result.status == "optimal" and result.points == [(750, 650)])
    result = alb.solve(alb.read("case4"), "mip", time_limit=30)
    front = reference_fronts("case4")["case4", 6]
    sound = 0 < result.bounds["cycle_time"] <= front[0][0] and 0 < result.bounds["cost"] <= front[-1][1]
    record("case4 time_limit=30", result, bool(result.solutions) and sound)
    print(f"case4: {len(set(front) & set(result.points))} of the {len(front)} reference points")
    save("exact", rows)
    return int(not all(row["met"] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
