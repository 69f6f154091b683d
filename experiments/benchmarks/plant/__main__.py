"""python -m experiments.benchmarks.plant [PART ...]: generated lines under the rules. See docs/benchmarks.md."""

import argparse
import random
import resource
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import alb
from alb.core.problem import Problem
from alb.problems import build
from alb.report.terminal import say
from experiments.benchmarks.plant.lines import STRAIN_LIMIT, TAKT, HiddenLine
from experiments.benchmarks.plant.mixes import MIXES, built_line, hidden_mix, moved_by_hand
from experiments.benchmarks.plant.sewing import hidden_sewing

LIMITS: dict[str, Any] = {"max_equipment": 2, "budgets": {"strain": STRAIN_LIMIT}}
WIDTHS = (10, 20, 50)
_LOADS: tuple[dict[str, Any], ...] = ({}, {"load": "average"}, {"peak": 1.3})


def _solved(label: str, instance: Problem, seconds: float, **limits: Any) -> alb.Result:
    result = alb.solve(instance, time_limit=seconds, **limits)
    points = [tuple(map(int, point)) for point in result.points]
    shown = points if len(points) < 8 else f"{len(points)} plans from {points[0]} to {points[-1]}"
    bounds = {name: float(bound) for name, bound in result.bounds.items()}
    say(f"{label}: {result.status} in {result.seconds:.1f} s, {shown}, bounds {bounds}")
    return result


def hidden() -> None:
    """200 tasks whose hidden plan has 40 stations."""
    reached = Counter[float]()
    for seed, (width, kinds, strain) in enumerate(product(WIDTHS, (4, 8), (80, 90, 95))):
        instance = HiddenLine.of(40, seed, width, kinds, strain).instance(today=False, cycle_time=TAKT, **LIMITS)
        reached[_solved(f"width {width}, {kinds} kinds, strain {strain}", instance, 10).points[0][0]] += 1
    say(f"Lines by their stations: {dict(sorted(reached.items()))}")


def displaced() -> None:
    """The same with 12 tasks out of place today."""
    moves = []
    for seed, (width, reach, limits) in enumerate(product(WIDTHS, (1, 3, 40), ({}, LIMITS))):
        line = HiddenLine.of(40, seed, width).displaced(12, seed, reach)
        instance = line.instance(today=True, cycle_time=TAKT, rebalance=True, **limits)
        points = _solved(f"width {width}, reach {reach}, {len(limits)} limits", instance, 10).points
        moves.append(next((int(moved) for stations, moved in points if stations == 40), None))
    say(f"Moves for 40 stations: {moves}")


def fronts() -> None:
    """50 tasks. Today's line is the hidden plan with 6 or 12 tasks out of place, or has two stations too many."""
    seconds = []
    for seed, (width, count, limits) in enumerate(product(WIDTHS, (6, 12, 0), ({}, LIMITS))):
        line = HiddenLine.of(10, seed, width)
        line = line.displaced(count, seed, 3) if count else line.loosened(12)
        instance = line.instance(today=True, cycle_time=TAKT, rebalance=True, **limits)
        result = _solved(f"width {width}, {count} displaced, {len(limits)} limits", instance, 60)
        seconds += [result.seconds] * (result.status == "optimal")
    say(f"{len(seconds)} of {seed + 1} fronts are proved, the slowest in {max(seconds, default=0):.1f} s")


def long() -> None:
    """2,000 tasks with every rule on, at a takt that some tasks pass."""
    line = HiddenLine.of(400, 1).displaced(100, 1, 3)
    first = [line.table.tasks[task] for task, station in enumerate(line.station_of) if station == 0]
    rules = {"reliability": 0.95, "max_parallel": 3, "rebalance": True, "apart": [line.table.tasks[:3]], **LIMITS}
    line = line.allowing({first[0]: "1-20"})
    rules |= {"together": [first[:2]], "pinned": {line.table.tasks[line.instance(today=False).line.order[0]]: 1}}
    for more in ({}, {"parallel": "any"}, {"layout": "u"}):
        _solved(str(more), line.instance(today=True, cycle_time=0.8 * TAKT, **rules, **more), 10, memory_limit=1)
    say(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


def mixes() -> None:
    """200 tasks with four features at once, around a hidden plan of 40 operators who are 95% loaded."""
    for name, tight in product(MIXES, (False, True)):
        lines = (build(hidden_mix(name, 200, seed, width, tight=tight).case) for seed, width in enumerate(WIDTHS))
        results = [_solved(f"  {name}", line, 20) for line in lines]
        say(f"{name}{', tight' * tight}: {list(map(_fewest_operators, results))} operators")


def long_mixes() -> None:
    """The same with 2,000 tasks, and 400 operators in the hidden plan."""
    for name in MIXES:
        result = _solved(f"  {name}", build(hidden_mix(name, 2000, 1).case), 20, memory_limit=1)
        say(f"{name}: {_fewest_operators(result)} operators")
    say(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


def _built_lines() -> Iterator[tuple[str, Problem, dict[str, Any]]]:
    for seed, (tight, loads, width) in enumerate(product((False, True), _LOADS, WIDTHS)):
        line = built_line(300, seed, width, 15, tight=tight, **loads)
        instance = build(line.case)
        assert not instance.check(line.plan).violations
        yield f"{loads or 'each'}, width {width}{', tight' * tight}", instance, line.plan


def built() -> None:
    """300 tasks on two sides, with options, walking and locks. Today, 15 tasks of the hidden plan are displaced."""
    results = (_solved(f"  {label}", instance, 20) for label, instance, _ in _built_lines())
    moves = [result.chosen and result.chosen.objectives["moves"] for result in results]
    say(f"Moves of the saved plans: {moves}")


def repairs() -> None:
    """Those hidden plans with three tasks moved by hand and locked. The seconds are those of the whole call."""
    seconds, moves = [], []
    for seed, (label, instance, plan) in enumerate(_built_lines()):
        edited, by_hand = moved_by_hand(instance, plan, 3, random.Random(seed))
        if not seed:
            alb.repair(instance, edited, by_hand)  # it compiles, or loads the machine code
        began, result = time.perf_counter(), alb.repair(instance, edited, by_hand)
        seconds.append(round(time.perf_counter() - began, 2))
        moves.append(result.chosen and result.chosen.objectives["moves"])
        say(
            f"  {label}: {result.status}, {moves[-1]} moves in {seconds[-1]} s, bounds {result.bounds} {result.reasons}"
        )
    say(f"Moves: {moves}\nSeconds: {sorted(seconds)}")


def sewing() -> None:
    """60 operations and 40 people, of whom two are absent, in teams of up to 3 and with a stock of machines."""
    gaps = []
    for seed, (by_kind, spare, _) in enumerate(product((True, False), (0, 1), range(4))):
        line = hidden_sewing(seed, 60, 40, 2, by_kind=by_kind, spare=spare)
        verdict = (instance := build(line.case)).check(line.plan)
        assert not verdict.violations
        result = _solved(f"  by {'machine' if by_kind else 'operation'}, {spare} spare", instance, 10)
        gaps.append(result.chosen and f"{result.points[0][0] / float(verdict.objectives['cycle_time']) - 1:+.1%}")
    say(f"Over the hidden plan's cycle time: {gaps}")


def _fewest_operators(result: alb.Result) -> Any:
    return min((each.objectives["operators"] for each in result.solutions), default=None)


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part for part in (long, hidden, displaced, fronts, mixes, long_mixes, built, repairs, sewing)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(PARTS)}; by default all")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    for name in names:
        say(f"\n{PARTS[name].__doc__}")
        PARTS[name]()
