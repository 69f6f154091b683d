"""Evaluations per second on case4 at the paper's NSGA-II settings: ours, plain DEAP and pymoo, taking turns."""

import random
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
from deap import algorithms, base, creator, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.optimize import minimize

import alb
from alb.line.instance import LineInstance
from alb.line.solvers.fast.first_fit.encodings import StationChromosome
from experiments.benchmarks.hierarchical.plain import PlainDecoder
from experiments.benchmarks.hierarchical.reference import save

POPULATION, GENERATIONS, CROSSOVER, MUTATION, TOURNAMENT = 30, 300, 0.85, 0.01, 3
REPEATS = 5
TARGETS = {"DEAP, same repair in Python": 10, "pymoo, our evaluator": 3}


def ours(problem: LineInstance, seed: int) -> int:
    return alb.solve(
        problem,
        "nsga2",
        seed=seed,
        population=POPULATION,
        generations=GENERATIONS,
        crossover_rate=CROSSOVER,
        mutation_rate=MUTATION,
        tournament=TOURNAMENT,
    ).evaluations


def plain_deap(problem: LineInstance, seed: int, evaluate: Callable[[list[int]], tuple[float, float]]) -> int:
    """As DEAP's examples go: lists, `varAnd` and `selNSGA2`. Every child is evaluated, as in the other two."""
    random.seed(seed)
    highest = [(problem.model.most_stations or 0) - 1] * len(problem.line.tasks) + [len(problem.times.workers) - 1] * (
        problem.model.most_stations or 0
    )
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=highest, indpb=MUTATION)
    population: list[Any] = []
    children = [creator.Individual(random.randint(0, most) for most in highest) for _ in range(POPULATION)]
    for _ in range(GENERATIONS + 1):
        for child in children:
            child.fitness.values = evaluate(child)
        population = tools.selNSGA2(population + children, POPULATION)
        children = algorithms.varAnd(tools.selTournament(population, POPULATION, TOURNAMENT), toolbox, CROSSOVER, 1.0)
    return POPULATION * (GENERATIONS + 1)


def with_pymoo(problem: LineInstance, seed: int) -> int:
    """Populations are evaluated whole, and the search for duplicates, which we do without, is off."""
    encoding, rng = StationChromosome(problem), np.random.default_rng(seed)

    class Line(Problem):
        def _evaluate(self, genomes: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            repaired = np.ascontiguousarray(genomes, np.int64)
            out["F"] = encoding.evaluate(repaired).objectives
            out["X"] = repaired

    class Drawn(Sampling):
        def _do(self, _: Any, count: int, *__: Any, **___: Any) -> Any:
            return encoding.sample(count, rng)

    class Uniform(Mutation):
        def _do(self, _: Any, genomes: Any, *__: Any, **___: Any) -> Any:
            return np.where(rng.random(genomes.shape) < MUTATION, encoding.sample(len(genomes), rng), genomes)

    crossover = TwoPointCrossover(prob=CROSSOVER)
    algorithm = NSGA2(POPULATION, sampling=Drawn(), crossover=crossover, mutation=Uniform(), eliminate_duplicates=False)
    line = Line(n_var=encoding.sample(1, rng).shape[1], n_obj=2)
    return minimize(line, algorithm, ("n_gen", GENERATIONS + 1), seed=seed).algorithm.evaluator.n_eval


def main() -> int:
    problem = alb.read("case4")
    assert isinstance(problem, LineInstance)
    creator.create("Least", base.Fitness, weights=(-1.0, -1.0))
    creator.create("Individual", list, fitness=creator.Least)
    plain = PlainDecoder(problem)
    rivals: dict[str, Callable[[int], int]] = {
        "alb": lambda seed: ours(problem, seed),
        "DEAP, same repair in Python": lambda seed: plain_deap(problem, seed, plain.refilled),
        "DEAP, precedence repair only": lambda seed: plain_deap(problem, seed, plain.pushed),
        "pymoo, our evaluator": lambda seed: with_pymoo(problem, seed),
    }
    ours(problem, 0)  # compiles
    rates: dict[str, list[float]] = {name: [] for name in rivals}
    for seed in range(1, REPEATS + 1):
        for name, rival in rivals.items():
            start = time.process_time()
            rates[name].append(rival(seed) / (time.process_time() - start))
    lead = {name: median(rates["alb"]) / median(own) for name, own in rates.items()}
    rows = [{"who": name, "per_second": round(median(rates[name])), "lead": round(lead[name], 1)} for name in rivals]
    print(*rows, sep="\n")
    save("throughput", rows)
    return int(any(lead[name] < target for name, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
