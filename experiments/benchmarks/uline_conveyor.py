"""Benchmarks of the U-line and the conveyor: `python -m experiments.benchmarks.uline_conveyor PART [CASE ...]`.

Runs are stored under outputs/ as they finish, and are not repeated. Delete the folder to measure afresh.
"""

import argparse
import dataclasses
import json
import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import alb
from alb import problems
from alb.core.problem import Problem
from alb.io.atomic import write_atomically
from alb.io.sources import read_case
from alb.lab.indicators import Reference, hypervolume
from alb.problems.conveyor import Conveyor
from alb.problems.conveyor.lp import SegmentsWithLp
from alb.problems.conveyor.segments import Segments

FOLDER = Path("outputs", "uline_conveyor")
FREE = "-free"  # after a case's name: without its precedence
SMALL = ("conveyor4", "conveyor6", "conveyor4" + FREE, "conveyor6" + FREE)
UNTIL_THE_LIMIT: dict[str, dict[str, Any]] = {"auto": {}, "mip": {}, "hga": {"starts": None}}
PAPER_NSGA2: dict[str, Any] = {"population": 100, "generations": 100, "crossover_rate": 0.7, "mutation_rate": 0.5}


def instance(name: str) -> Problem:
    case = read_case(name.removesuffix(FREE), {})
    if name.endswith(FREE):
        case = dataclasses.replace(case, table=dataclasses.replace(case.table, lists={}))
    return problems.build(case)


def stored(case: str, algo: str, seed: int = 1, seconds: float | None = None) -> dict[str, Any]:
    """A run with default settings, or one that uses all of a time limit."""
    problem = instance(case)
    path = FOLDER / f"{case}_{problem.fingerprint()}_{algo}_{seconds or 'default'}_{seed}.json"
    if not path.exists():
        parameters = UNTIL_THE_LIMIT.get(algo, {"generations": None}) if seconds else {}
        result = alb.solve(problem, algo, seed=seed, time_limit=seconds, **parameters)
        if result.interrupted:
            raise KeyboardInterrupt
        bounds = {name: float(value) for name, value in result.bounds.items()}
        record = {"points": result.points, "status": result.status, "seconds": result.seconds, "bounds": bounds}
        FOLDER.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(record))
    return json.loads(path.read_text(encoding="utf-8"))


def report(case: str, algo: str, run: dict[str, Any]) -> None:
    found = run["points"] if len(run["points"]) < 4 else f"{len(run['points'])} plans"
    print(f"{case:15} {algo:5} {run['status']:9} {run['seconds']:7.2f} s  {found}  bounds {run['bounds']}", flush=True)


def exact(cases: Sequence[str]) -> None:
    """mip and auto on the small cases."""
    for case in cases or ("uline5", *SMALL):
        for algo in ("auto", "mip"):
            report(case, algo, stored(case, algo))


def proofs(cases: Sequence[str]) -> None:
    """How far auto's proofs reach in its 10 s."""
    ulines = (f"uline{tasks}" for tasks in (6, 7, 8, 10, 16, 17, 18, 19, 20))
    for case in cases or (*ulines, "conveyor4b", "conveyor16", "conveyor16b"):
        report(case, "auto", stored(case, "auto", 1, 10))


def hga(cases: Sequence[str]) -> None:
    """How often the default hga reaches auto's cost, which is the optimum except on conveyor16b."""
    for case in cases or (*SMALL, "conveyor4b", "conveyor16", "conveyor16b"):
        runs = [stored(case, "hga", seed) for seed in range(1, 11)]
        hits = sum(run["points"] <= stored(case, "auto")["points"] for run in runs)
        seconds, costs = statistics.median(run["seconds"] for run in runs), sorted(run["points"][0][0] for run in runs)
        print(f"{case:15} {hits} of 10 seeds, {costs[0]:g} to {costs[-1]:g}, {seconds:.1f} s each", flush=True)


def lengths(cases: Sequence[str]) -> None:
    """Evaluations of the same chromosomes by the closed form and by the LP."""
    for case in cases or ("conveyor6", "conveyor48", "conveyor72"):
        problem = instance(case)
        assert isinstance(problem, Conveyor)
        closed, embedded = Segments(problem), SegmentsWithLp(problem)
        genomes, rates = closed.sample(300, np.random.default_rng(1)), []
        assert np.array_equal(closed.evaluate(genomes).objectives, embedded.evaluate(genomes).objectives)
        for encoding, repeats in ((closed, 200), (embedded, 1)):
            began = time.process_time()
            for _ in range(repeats):
                encoding.evaluate(genomes)
            rates.append(repeats * len(genomes) / (time.process_time() - began))
        print(f"{case:11} closed form {rates[0]:11,.0f}/s   LP {rates[1]:7,.0f}/s   {rates[0] / rates[1]:,.0f} times")


def conveyors(cases: Sequence[str]) -> None:
    """auto, hga and sa in 10 s on the large conveyors."""
    for case in cases or ("conveyor48", "conveyor72"):
        for algo in ("auto", "hga", "sa"):
            runs = [stored(case, algo, seed, 10) for seed in (1, 2)]
            print(f"{case} {algo:5}", *(run["points"] for run in runs), runs[0]["bounds"] or "", flush=True)


def ulines(cases: Sequence[str]) -> None:
    """Hypervolume after 10 s, against the pooled front."""
    for case in cases or ("uline20", "uline70"):
        algos = ("auto", "nsga2", "mopso", "moga", "sa", "gp-siff", "rkga", "mip")
        fronts = {algo: np.array(stored(case, algo, 1, 10)["points"]).reshape(-1, 2) for algo in algos}
        reference = Reference.pooled(list(fronts.values()))
        assert reference is not None
        for algo, front in fronts.items():
            print(f"{case} {algo:8} hypervolume {hypervolume(front, reference):.4f}  {len(front)} plans", flush=True)


def scaling(cases: Sequence[str]) -> None:
    """NSGA-II's time at the paper's settings, and the power of the task count with which it grows."""
    sizes, seconds = [], []
    for case in cases or (f"uline{tasks}" for tasks in (5, 10, 20, 70)):
        problem = instance(case)
        sizes.append(len(problem.line.tasks))
        seconds.append(
            statistics.median(alb.solve(problem, "nsga2", seed=seed, **PAPER_NSGA2).seconds for seed in range(5))
        )
        power = f"  power {np.diff(np.log(seconds))[-1] / np.diff(np.log(sizes))[-1]:.2f}" if len(sizes) > 1 else ""
        print(f"{case:8} {seconds[-1]:.3f} s{power}")


PARTS: dict[str, Callable[[Sequence[str]], None]] = {
    part.__name__: part for part in (exact, proofs, hga, lengths, conveyors, ulines, scaling)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["all", *PARTS])
    parser.add_argument("cases", nargs="*")
    arguments = parser.parse_args()
    for name in PARTS if arguments.part == "all" else [arguments.part]:
        print(f"\n{name}: {PARTS[name].__doc__}")
        PARTS[name](arguments.cases)
