"""Joins an instance to an algorithm, and checks what comes back."""

import dataclasses
from collections.abc import Callable
from typing import Any

from alb import algorithms
from alb.algorithms.provenance import Code, code_of
from alb.core.checks import Plan
from alb.core.errors import InputError
from alb.core.problem import Problem
from alb.core.result import WEIGHTED, Solution, Status
from alb.core.run import Algorithm, Limits, Run
from alb.core.schema import parse
from alb.result import Result


def solve(
    instance: Problem,
    algo: str | Algorithm = "auto",
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int = 1,
    memory_limit: float = 2.0,
    **parameters: Any,
) -> Result:
    """Balance a line. `algo` is a name or an algorithm, and other keywords override its parameters.

    `time_limit` is in seconds of solving and `memory_limit` in GB. Ctrl-C ends the search early, and the
    result says so.
    """
    limits = {"seed": seed, "time_limit": time_limit, "threads": threads, "memory_limit": memory_limit}
    if not isinstance(instance, Problem):
        raise InputError(f"solve needs an instance, not a {type(instance).__name__}; alb.read(...) makes one")
    name, config = algorithms.configured(algo)
    algorithm = algorithms.build(config | parameters)
    return solve_with(instance, name, algorithm, parse(Limits, limits))


def solve_with(
    instance: Problem,
    name: str,
    algorithm: Algorithm,
    limits: Limits,
    progress: Callable[[Run], None] | None = None,
    code: Code | None = None,
    start: Plan | None = None,
) -> Result:
    """`start` is a valid plan, which the result is then at least as good as."""
    # These load Numba, which reading and checking do without.
    from alb.diagnosis import diagnose, has_places, remedies
    from alb.supervise import supervise

    if refusal := algorithms.refusal(algorithm, type(instance)):
        raise InputError(f"algo={name} does not run on problem={instance.kind}: {refusal}")
    if limits.time_limit is None:
        limits = dataclasses.replace(limits, time_limit=getattr(algorithm, "default_time_limit", None))
    # Both are taken before the run can change them.
    parameters, code = algorithms.parameters(algorithm), code or code_of(algorithm, instance.outside_code)
    reasons = instance.obstacles()
    run = Run(instance, limits)
    polished: list[Solution] = []

    def work() -> None:
        if start:
            run.offer(start)
        algorithm.solve(instance, run)
        polished.extend(run.front.polished() if getattr(algorithm, "polished", True) else ())

    interrupted = False
    if reasons:
        run.prove()
    else:
        interrupted = supervise(run, work, progress)
        if run.proved and not run.front and instance.kept() and not interrupted:
            with run.clock.paused():
                reasons = diagnose(instance, run.limits, run.remaining)
    if has_places(instance) and not (run.front or interrupted):
        with run.clock.paused():
            reasons += remedies(instance, run.limits)
    return dataclasses.replace(result_of(run, name, parameters, polished, reasons, interrupted), code=str(code))


def result_of(
    run: Run, name: str, parameters: dict[str, Any], polished: list[Solution], reasons: list[str], interrupted: bool
) -> Result:
    if run.problem.rules:
        run.problem.restrictions.raise_failures()
    seconds, proved = run.clock.seconds, run.proved
    solutions = list(polished) or run.front.solutions()  # Ctrl-C may not have waited for the polish
    return Result(
        instance=run.problem,
        algo=name,
        seed=run.limits.seed,
        seconds=seconds,
        evaluations=int(run.evaluations),
        status=_status(run.problem, solutions, proved),
        bounds=_bounds(run, solutions, proved),
        solutions=solutions,
        history=list(run.history),
        settings={**dataclasses.asdict(run.limits), "algo": parameters},
        reasons=reasons,
        interrupted=interrupted,
        logbook=list(run.logbook),
        growth=run.growth(solutions, seconds),
    )


def _status(instance: Problem, solutions: list[Solution], proved: bool) -> Status:
    if not solutions:
        return "infeasible" if proved else "unknown"
    return "optimal" if proved and not instance.any_plan_will_do else "feasible"


def _bounds(run: Run, solutions: list[Solution], proved: bool) -> dict[str, Any]:
    bounds = dict(run.bounds)
    if not (proved and solutions) or run.problem.any_plan_will_do:
        return bounds
    if run.problem.weights is not None:
        return bounds | {WEIGHTED: run.front.weighted(run.front.point(solutions[0]))}
    return bounds | {name: min(each.objectives[name] for each in solutions) for name in run.problem.objectives}
