"""python -m experiments.benchmarks.baselines DATA: the genetic algorithms with their defaults, against `ub`."""

import argparse
from contextlib import chdir
from pathlib import Path

import alb
from alb.report.terminal import say
from experiments.benchmarks.engine.sets import SETS, Row, instance_of, write_suite

ALGORITHMS = ["nsga2", "moga", "gp-siff", "rkga", "random"]


def _otto(data: Path) -> list[Row]:
    """The lines of 100 tasks on which the largest candidate rule misses `ub`."""
    rows = SETS["otto100"](data)
    hard = (row for row in rows if alb.solve(instance_of(row), "lcr").points[0][0] > float(row["ub"]))
    return [row | {"set:time_limit": "3"} for row in hard]


def _alwabp(data: Path) -> list[Row]:
    return [row for row in SETS["alwabp"](data) if row["group"] in ("tonge", "wee-mag")]


def main() -> None:
    sets = {"otto": _otto, "alwabp": _alwabp}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="as for make bench")
    parser.add_argument("--sets", nargs="*", choices=list(sets), default=list(sets))
    parser.add_argument("--every", type=int, default=1, help="take every Nth instance")
    parser.add_argument("--out", type=Path, default=Path("outputs/bench"))
    options = parser.parse_args()
    data = options.data.resolve()
    options.out.mkdir(parents=True, exist_ok=True)
    with chdir(options.out):
        for name in options.sets:
            suite = write_suite(f"baselines-{name}", rows := sets[name](data)[:: options.every])
            runs = alb.sweep(suite=suite, algos=ALGORITHMS, experiment_name=suite.stem, report=False, track=False)
            values = runs["stations" if name == "otto" else "cycle_time"]
            gaps = runs.assign(gap=100 * (values / runs["ub"] - 1)).pivot(index="case", columns="algo", values="gap")
            for algo in ALGORITHMS:
                own, control = gaps[algo], gaps["random"]
                say(
                    f"{name}, {len(rows)} lines, {algo}: {own.mean(skipna=False):.2f}% over ub on average; "
                    f"better than random on {(own < control).sum()} and worse on {(own > control).sum()}"
                )


if __name__ == "__main__":
    main()
