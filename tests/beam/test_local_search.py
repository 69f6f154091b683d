"""The local search by itself: hand-worked lines, and random ones under every rule with the checker as the judge."""

import random
from dataclasses import replace
from itertools import combinations, cycle

import numpy as np
import pytest

import alb
from alb import rules
from alb.line.solvers.fast.annealing.search import Effort, LocalSearch
from alb.line.solvers.fast.arrays import Arrays, Balance
from alb.line.solvers.fast.lowered import lowered
from tests.beam.test_engine import arrays_of
from tests.rules.lines import QUESTIONS, outside_rules, random_line
from tests.rules.plant_lines import PLANT_CHOICES, random_plant_line
from tests.support import registered

NAMES = [rule.name for rule in (*rules.kinds(), *outside_rules()) if rule.name != "locks"]  # no preset has those
PLANT = [(*names, other) for names, other in zip(PLANT_CHOICES, cycle(["zoning", "pins", "equipment"]))]


def effort(hot, steps=50_000):
    return Effort(steps, hot, np.random.default_rng(1))


def test_a_line_cut_from_full_stations_is_gathered_into_them_again():
    rng = random.Random(1)
    times = np.diff([[0, *sorted(rng.sample(range(1, 30), 2)), 30] for _ in range(12)]).reshape(1, 36, 1)
    arrays = arrays_of(times, np.ones(1, np.int64), [(task, task + 7) for task in range(0, 29, 2)])
    apart = Balance.of(arrays, np.arange(36), np.zeros(36, np.int64))
    found = LocalSearch(arrays).cheapened(apart, 30, 12, effort(0.05, 2_000_000))
    assert (found.cost, found.peak) == (12, 30)
    assert all(found.station_of[a] <= found.station_of[b] for a, b in arrays.blocks.arcs)


def test_two_slow_workers_replace_two_dear_ones():
    # Four tasks of 2, or of 3 for half the wage, in a cycle of 6. The start pays 10 twice.
    arrays = arrays_of(np.array([[2] * 4, [3] * 4]).reshape(2, 4, 1), np.array([10, 5]), [])
    start = Balance.of(arrays, np.array([0, 0, 0, 1]), np.array([0, 0]))
    found = LocalSearch(arrays).cheapened(start, 6, 0, effort(0.05))
    assert (found.cost, found.worker_at.tolist()) == (10, [1, 1])


def test_named_workers_change_places_to_fit():
    times = np.array([[9, 1], [1, 9]]).reshape(2, 2, 1)
    arrays = replace(arrays_of(times, np.zeros(2, np.int64), [(0, 1)], stations=2), named=True)
    start, search = Balance.of(arrays, np.array([0, 1]), np.array([0, 1])), LocalSearch(arrays)
    assert search.fitted(start, 1, 0, effort(0.3)).worker_at.tolist() == [1, 0]
    assert search.fitted(start, 0, 0, effort(0.3)) is None


def test_only_a_u_can_pair_the_two_ends_of_a_chain():
    straight = arrays_of(np.array([5, 10, 5]).reshape(1, 3, 1), np.ones(1, np.int64), [(0, 1), (1, 2)])
    for arrays, stations in ((straight, 3), (replace(straight, u_shaped=True), 2)):
        start = Balance.of(arrays, np.arange(3), np.zeros(3, np.int64))
        assert LocalSearch(arrays).cheapened(start, 10, 0, effort(0.05)).cost == stations


@pytest.mark.parametrize("names", [*combinations(NAMES, 1), *combinations(NAMES, 2), *PLANT], ids="+".join)
def test_every_plan_that_a_hot_search_ends_on_passes_the_checker(names):
    checked = 0
    with registered(*outside_rules()):
        for seed in range(2 * len(QUESTIONS)):
            problem = random_plant_line(seed, names).problem if names in PLANT else random_line(seed, names)
            if not (solutions := alb.solve(problem, time_limit=600).solutions):
                continue
            arrays, stations = (
                Arrays.of(problem, [max(price, 1) for price in lowered(problem).prices]),
                solutions[0].plan["stations"],
            )
            station_of = np.zeros(len(problem.line.tasks), np.int64)
            for number, station in enumerate(stations):
                station_of[[problem.line.index[task] for task in station["tasks"]]] = number
            workers = list(map(lowered(problem).worker_of, stations))
            start, search = Balance.of(arrays, arrays.by_block(station_of), np.array(workers)), LocalSearch(arrays)
            roomy = start.peak if problem.cycle_time else 2 * start.peak
            ends = [
                search.smoothed(start, effort(9, 2000)),
                search.fitted(start, start.peak - 1, start.cost, effort(9, 2000)),
            ]
            ends += [] if lowered(problem).staff_all else [search.cheapened(start, roomy, 0, effort(9, 2000))]
            ends += [search.returned(start, roomy, effort(9, 2000))] if problem.model.today else []
            for end in filter(None, ends):
                plan = lowered(problem).plan_of(arrays.by_task(end.station_of).tolist(), end.worker_at.tolist())
                assert (problem.check(plan).violations, end.cost <= start.cost) == ([], True), seed
                checked += (end.station_of != start.station_of).any()
    assert checked
