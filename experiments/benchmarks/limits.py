"""Very long lines against the time limit, and a hard one against the memory limit."""

import resource

import alb
from alb import problems
from alb.core.problem import Problem
from alb.problems.simple.generator import generate


def report(label: str, instance: Problem, seconds: float, memory: float = 2.0) -> None:
    result = alb.solve(instance, time_limit=seconds, memory_limit=memory)
    first = f"{result.history[0].seconds:.1f} s" if result.history else "never"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(
        f"{label}: {result.status} {result.points[:1]}, bounds {[float(each) for each in result.bounds.values()]}, "
        f"{len(result.points)} plans, first after {first}, ended after {result.seconds:.1f} s "
        f"of {seconds} s, peak memory so far {peak:.2f} GB",
        flush=True,
    )


def main() -> None:
    report("warm-up", problems.build(generate(300, seed=1, cycle_time=120)), 1)
    report("300 tasks, memory_limit=0.005", problems.build(generate(300, seed=1, models=3, cycle_time=120)), 10, 0.005)
    report("1,000 tasks, whole front", problems.build(generate(1000, seed=1)), 10)
    for settings in (
        {"cycle_time": 300},
        {"stations": 100},
        {"cycle_time": 300, "layout": "u", "models": 3, "width": 1000},
    ):
        report(f"10,000 tasks, {settings}", problems.build(generate(10_000, seed=1, **settings)), 10)


if __name__ == "__main__":
    main()
