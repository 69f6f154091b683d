"""auto beside the genetic algorithms on generated workers cases, at equal time."""

import argparse

import numpy as np

import alb

CASES = ("workers35_7", "workers70_14", "workers148_29")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    print("| Case | Algorithm | Plans | Least cycle time | Least variation | Least cost | Covered by auto |")
    for case in arguments.cases:
        problem = alb.read(case)
        fronts = {"auto": np.array(alb.solve(problem, time_limit=arguments.seconds).points)}
        for algo in ("gp-siff", "nsga2"):
            fronts[algo] = np.array(alb.solve(problem, algo, time_limit=arguments.seconds, generations=None).points)
        for algo, points in fronts.items():
            cycle, variation, cost = points.min(axis=0)
            share = np.mean([(fronts["auto"] <= point).all(axis=1).any() for point in points])
            covered = "" if algo == "auto" else f"{share:.0%}"
            print(
                f"| {case} | {algo} | {len(points)} | {cycle:g} | {variation:.4f} | {cost:g} | {covered} |", flush=True
            )


if __name__ == "__main__":
    main()
