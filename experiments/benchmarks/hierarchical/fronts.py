"""Default `nsga2` against the reference fronts of case4 (6 stations) and case1, over ten seeds."""

import sys
from math import inf
from statistics import mean, median

import alb
from experiments.benchmarks.hierarchical.reference import Front, reference_fronts, save

SEEDS = range(1, 11)
TARGET = 2.0  # per cent


def mean_excess(result: alb.Result, front: Front) -> float:
    """Per cent by which the best cycle time at each reference cost or less passes the reference; inf if one lacks."""
    best = [min((cycle for cycle, cost in result.points if cost <= limit), default=inf) for _, limit in front]
    return mean(100 * (found - cycle) / cycle for found, (cycle, _) in zip(best, front, strict=True))


def main() -> int:
    fronts = {("case4", 6): reference_fronts("case4")["case4", 6], **reference_fronts("case1")}
    rows, met = [], True
    for (case, stations), front in fronts.items():
        results = [alb.solve(alb.read(case, stations=stations), "nsga2", seed=seed) for seed in SEEDS]
        excess = [mean_excess(result, front) for result in results]
        exact = sum(result.points == front for result in results)
        met &= exact == len(SEEDS) if case == "case1" else median(excess) <= TARGET
        rows.append(
            {
                "case": case,
                "stations": stations,
                "median_excess_pct": round(median(excess), 3),
                "worst_excess_pct": round(max(excess), 3),
                "exact_fronts": exact,
                "median_seconds": round(median(result.seconds for result in results), 2),
            }
        )
        print(rows[-1], flush=True)
    save("fronts", rows)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
