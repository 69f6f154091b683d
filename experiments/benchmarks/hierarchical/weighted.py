"""Default `moga`, best of three seeds, in the paper's weighted scenarios of cases 1-3."""

import sys
from math import inf

import alb
from experiments.benchmarks.hierarchical.reference import reference_fronts, save

SCENARIOS = {"cycle_time": (1, 1e-6), "cost": (1e-6, 1)}
SEEDS = (1, 2, 3)
TARGET = 2.0  # per cent


def main() -> int:
    rows, gaps = [], []
    for (case, stations), front in reference_fronts("case1", "case2", "case3").items():
        for first, (on_cycle, on_cost) in SCENARIOS.items():
            instance = alb.read(case, stations=stations, weights={"cycle_time": on_cycle, "cost": on_cost})
            reference, best = min(on_cycle * cycle + on_cost * cost for cycle, cost in front), inf
            for seed in SEEDS:
                points = alb.solve(instance, "moga", seed=seed).points
                best = min([best, *(on_cycle * cycle + on_cost * cost for cycle, cost in points)])
                if best <= reference:  # further seeds cannot change the verdict
                    break
            gaps.append(100 * (best - reference) / reference)
            rows.append({"case": case, "stations": stations, "first": first, "seeds": seed, "gap_pct": gaps[-1]})
            print(*rows[-1].values(), flush=True)
    print(f"Worst gap {max(gaps):.4f}%; {sum(gap <= 0 for gap in gaps)} of {len(gaps)} scenarios at the reference")
    save("weighted", rows)
    return int(max(gaps) > TARGET)


if __name__ == "__main__":
    sys.exit(main())
