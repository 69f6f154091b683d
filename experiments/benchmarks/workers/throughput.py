"""gp-siff at the paper's settings on its largest problem: speed beside plain Python, and memory over time."""

import time
import tracemalloc
from typing import Any

import numpy as np

import alb
from alb.core.result import Result
from alb.line.instance import LineInstance
from alb.line.solvers.fast.workers.arrays import Compiled
from alb.line.solvers.fast.workers.encodings import BisectionKeys
from experiments.benchmarks.workers.plain import PlainGpSiff
from experiments.benchmarks.workers.reach import PAPER

CASE = "workers148_29"


def _solve(problem: LineInstance, generations: int) -> Result:
    parameters: dict[str, Any] = PAPER | {"generations": generations}
    return alb.solve(problem, "gp-siff", **parameters)


def _compare_decoders(problem: LineInstance) -> None:
    """The yardstick must do the same work."""
    plain = PlainGpSiff(Compiled.of(problem), seed=0)
    individuals = [plain.newcomer() for _ in range(50)]
    genomes = np.array([[*each.keys, *np.divide(each.line_up, len(problem.times.workers))] for each in individuals])
    np.testing.assert_allclose(
        BisectionKeys(problem).evaluate(genomes).objectives, [each.point for each in individuals]
    )


def main() -> None:
    problem = alb.read(CASE)
    assert isinstance(problem, LineInstance)
    _compare_decoders(problem)
    _solve(problem, 1)
    plain, began = PlainGpSiff(Compiled.of(problem), seed=1), time.perf_counter()
    plain.run(int(PAPER["population"]), 10, PAPER["crossover_rate"], PAPER["mutation_rate"], PAPER["immigration_rate"])
    slow = plain.evaluations / (time.perf_counter() - began)
    result = _solve(problem, 300)
    fast = result.evaluations / result.seconds
    print(f"Evaluations a second: gp-siff {fast:,.0f}, plain Python {slow:,.0f}: {fast / slow:.1f} times as many")
    for generations in (30, 300):
        tracemalloc.start()
        result = _solve(problem, generations)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{generations} generations: peak {peak / 1e6:.2f} MB, with {len(result.solutions)} plans in the archive")


if __name__ == "__main__":
    main()
