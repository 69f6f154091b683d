"""mip, auto and rkga beside the reference costs of the helpers cases."""

import json

import alb
from alb.core.paths import CONF

# For each case, the algorithms with their time limits and numbers of seeds.
RUNS = {
    "helpers9": (("mip", 120, 1), ("auto", 30, 1), ("rkga", None, 3)),
    "helpers21": (("mip", 120, 1), ("auto", 30, 1), ("rkga", None, 3)),
    "helpers32": (("auto", 30, 1), ("rkga", None, 5)),
    "helpers61": (("auto", 30, 1), ("rkga", None, 5)),
}


def main() -> None:
    print("| Case | Reference | Algorithm | Cost, worst seed | Gap | Status | Bound | Found after | Seconds |")
    for case, runs in RUNS.items():
        stored = json.loads((CONF / "reference" / f"{case}.json").read_text(encoding="utf-8"))
        reference, problem = stored["solutions"][0]["objectives"]["cost"], alb.read(case)
        for algo, limit, seeds in runs:
            results = [alb.solve(problem, algo, seed=seed + 1, time_limit=limit) for seed in range(seeds)]
            worst = max(results, key=lambda result: result.points)
            cost, bound = worst.points[0][0], worst.bounds.get("cost")
            cells = (
                f"{case} | {reference:,} | {algo} | {cost:,.0f} | {cost / reference - 1:+.1%} | {worst.status}",
                "" if bound is None else f"{float(bound):,.0f}",
                f"{worst.history[-1].seconds:.1f} | {worst.seconds:.1f}",
            )
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
