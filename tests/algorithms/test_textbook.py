"""The textbook's rules against plans worked by hand, and against the rules written out plainly."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from tests.support import instance

RULES = ("rpw", "lcr", "kilbridge-wester")

#  task     1   2   3   4   5   6   7
#  time     2   5   3   6   4   1   4
#  column   1   1   2   2   3   4   1
#  weight  16  10   8   7   5   1   4
TIMES = [2, 5, 3, 6, 4, 1, 4]
ARCS = [(1, 3), (1, 4), (3, 5), (2, 5), (5, 6), (4, 6)]


def stations(algo, line, **parameters):
    plan = alb.solve(line, algo, **parameters).chosen.plan
    return [sorted(map(int, station["tasks"])) for station in plan["stations"]]


@pytest.mark.parametrize(
    ("algo", "plan"),
    [
        ("rpw", [[1, 2, 3], [4, 5], [6, 7]]),  # 2+5+3, then 6+4, then 4+1
        ("lcr", [[2, 7], [1, 4], [3, 5, 6]]),  # 5+4; 2 and then 6, as 3 no longer fits; 3+4+1
        ("kilbridge-wester", [[2, 7], [1, 4], [3, 5, 6]]),
    ],
)
def test_by_hand(algo, plan):
    assert stations(algo, instance({"time": TIMES}, ARCS, cycle_time=10)) == plan


def test_columns_come_before_times():
    """After task 1, the longest is task 3 in the second column, but task 2 is in the first."""
    line = instance({"time": [4, 2, 5]}, [(1, 3)], cycle_time=9)
    assert (stations("lcr", line), stations("kilbridge-wester", line)) == ([[1, 3], [2]], [[1, 2], [3]])


def test_for_a_number_of_stations_the_cycle_time_rises_until_the_rule_fits():
    """At 10, lcr needs a third station for the last 2. At 11 it packs 5+4+2 and 4+3+2."""
    assert stations("lcr", instance({"time": [5, 4, 4, 3, 2, 2]}, stations=2)) == [[1, 2, 5], [3, 4, 6]]


def test_comsoal_finds_what_the_greedy_rule_misses_and_follows_its_seed():
    for question, best in (({"cycle_time": 10}, 2), ({"stations": 2}, 10)):
        line = instance({"time": [5, 4, 4, 3, 2, 2]}, **question)
        assert alb.solve(line, "comsoal").points == [(best,)]
    plans = [str(stations("comsoal", line, seed=seed, evaluations=3)) for seed in (1, 1, 2, 3, 4)]
    assert plans[0] == plans[1]
    assert len(set(plans)) > 1


def plainly(algo, times, arcs, apart, cycle_time):
    tasks = range(1, len(times) + 1)
    mean = {task: Fraction(sum(times[task - 1]), 2) for task in tasks}

    def following(task):
        return {task}.union(*(following(b) for a, b in arcs if a == task))

    def column(task):
        return max((column(a) + 1 for a, b in arcs if b == task), default=0)

    keys = {"lcr": lambda t: -mean[t], "rpw": lambda t: -sum(map(mean.get, following(t)))}
    waiting, plan = sorted(tasks, key=keys.get(algo, lambda t: (column(t), -mean[t]))), [[]]
    while waiting:
        for task in waiting:
            fits = all(sum(times[each - 1][model] for each in (*plan[-1], task)) <= cycle_time for model in (0, 1))
            if fits and not any(a in waiting for a, b in arcs if b == task) and not {*apart} <= {*plan[-1], task}:
                plan[-1].append(task)
                waiting.remove(task)
                break
        else:
            plan.append([])
    return list(map(sorted, plan))


@given(st.data(), st.sampled_from(RULES))
def test_against_the_rule_written_out(data, algo):
    times = data.draw(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 9)), min_size=3, max_size=10))
    order = data.draw(st.permutations(range(1, len(times) + 1)))
    arcs = [(a, b) for at, b in enumerate(order) for a in order[:at] if data.draw(st.integers(0, 3)) == 0]
    columns, apart = dict(zip(("time:A", "time:B"), zip(*times, strict=True), strict=True)), [1, 2]
    cycle_time = data.draw(st.integers(9, 20))
    expected = plainly(algo, times, arcs, apart, cycle_time)
    assert stations(algo, instance(columns, arcs, cycle_time=cycle_time, apart=[apart])) == expected

    count = len(expected)
    least = next(c for c in range(max(map(max, times)), 21) if len(plainly(algo, times, arcs, apart, c)) <= count)
    assert alb.solve(instance(columns, arcs, stations=count, apart=[apart]), algo).points == [(least,)]


@pytest.mark.parametrize("algo", [*RULES, "comsoal"])
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "give cycle_time or stations"),
        ({"stations": 3, "layout": "u"}, "layout=u"),
        ({"stations": 3, "together": [[1, 2]], "pinned": {1: 1}}, "do not cover together"),
    ],
)
def test_what_the_rules_do_not_cover_is_refused(algo, settings, message):
    with pytest.raises(alb.InputError, match=message):
        alb.solve(instance({"time": TIMES}, ARCS, **settings), algo)
