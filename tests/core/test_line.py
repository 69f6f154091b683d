import pytest
from hypothesis import given
from hypothesis import strategies as st

import alb
from alb.core.blocks import Blocks
from alb.core.precedence import components
from tests.support import instance

TIMES = {"time": [1, 2, 3, 4]}
CHAIN = [(1, 2), (2, 3), (3, 4)]


@pytest.mark.parametrize(
    ("arcs", "settings", "message"),
    [
        ([(1, 2), (2, 3), (3, 4), (4, 2)], {}, "cycle: 2 -> 3 -> 4 -> 2"),
        ([(3, 3)], {}, "cycle: 3 -> 3"),
        ([(9, 2)], {}, "task 2 has the unknown predecessor '9'"),
        ([], {"together": [[1, 5]]}, "together: unknown task '5'"),
        ([], {"apart": [[1, 1]]}, "two or more different tasks"),
        ([], {"pinned": {1: 0}}, "pinned.*from 1 to"),
        ([], {"cycle_time": 0}, "above zero"),
        ([], {"stations": 2.5}, "whole number"),
        ([], {"layout": "round"}, "straight, u"),
        ([], {"units": 3}, "go together"),
        ([], {"statoins": 3}, "Did you mean stations"),
        ([], {"launch_interval": 3, "problem": "simple"}, "belongs to conveyor"),
        ([], {"stations": 2, "weights": {"cost": 1}}, "unknown objective 'cost'"),
        ([], {"demand": {"A": 1}}, "a time column for each model"),
    ],
)
def test_bad_input_is_named(arcs, settings, message):
    with pytest.raises(alb.InputError, match=message):
        instance(TIMES, arcs, **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"together": [[1, 3]], "apart": [[2, 3]]}, "tasks 2 and 3 must be apart"),
        ({"pinned": {1: 2, 4: 1}}, "task 4 is pinned to station 1, but cannot come before task 1"),
        ({"pinned": {4: 3}, "stations": 2}, "the line has only 2"),
        ({"cycle_time": 3.5}, "task 4 takes 4, more than the cycle time of 3.5"),
        ({"cycle_time": 5, "together": [[1, 3]]}, "tasks 1, 2, 3 must share a station and take 6"),
        ({"cycle_time": 4, "stations": 2}, "at least 3 stations, or a cycle time of 5"),
    ],
)
def test_the_reason_why_no_plan_exists_is_named(settings, message):
    result = alb.solve(instance(TIMES, CHAIN, **settings))
    assert (result.status, result.solutions) == ("infeasible", [])
    assert message in result.reasons[0]


def test_a_u_line_can_keep_zoning_that_a_straight_line_cannot():
    assert instance(TIMES, CHAIN, together=[[1, 3]], apart=[[2, 3]], layout="u").obstacles() == []


def test_tasks_between_two_tied_ones_join_their_block():
    assert Blocks.of(instance(TIMES, CHAIN, together=[[2, 4]]).restrictions).members == ((0,), (1, 2, 3))


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=14))
def test_components_are_the_tasks_that_reach_each_other(arcs):
    reach = {(task, task) for task in range(7)} | set(arcs)
    for via in range(7):
        reach |= {(a, d) for a, b in reach for c, d in reach if b == via == c}
    component = components(7, arcs)
    assert all(component[a] <= component[b] for a, b in arcs)
    assert all((component[a] == component[b]) == ({(a, b), (b, a)} <= reach) for a in range(7) for b in range(7))


def test_the_fingerprint_follows_content_and_not_names_or_preferences():
    case1 = alb.read("case1")
    assert alb.read("case1", stations="3", prefer={"cost": 2}).fingerprint() == case1.fingerprint()
    assert alb.read("case1", worker_cost={"I": 351}).fingerprint() != case1.fingerprint()
    weighted = alb.read("case1", weights={"cost": 1})
    assert weighted.fingerprint() != weighted.fingerprint(weighted=False) == case1.fingerprint()
